/* The state behind a Decorum, and the commands that change or query it.
 *
 * Scripts and the calls of decorum.h share everything but their syntax. Either way a command is
 * read to its end before it has an effect, so undoing a failed one means dropping its bindings.
 * Functions that return bool record their failure in the parser.
 */
#ifndef DECORUM_SMTLIB_COMMAND_SESSION_H
#define DECORUM_SMTLIB_COMMAND_SESSION_H

#include "decorum_theory.h"
#include "smtlib/command/journal.h"
#include "smtlib/print.h"
#include "solver/solver.h"

#include <stdio.h>

/* The levels of one push, which are one level to the solver, and how things stood before them. */
typedef struct Level {
  uint32_t count;
  uint32_t bindings;
  uint32_t assertions;
  bool rejected;
  size_t journal;
} Level;

typedef struct Assertion {
  Term formula;
  Name label;
  uint32_t length;
  size_t text; /* where the formula is in the journal's scoped text */
} Assertion;

/* All that depends on one table of terms. */
typedef struct Stack {
  Scope *scope;
  Solver *solver;
  VEC(Level) levels;
  uint32_t depth;
  VEC(Assertion) assertions;
  uint32_t pledges; /* the first assertions, which have no text; see term/user_theories.h */
  bool rejected;    /* an assertion is missing, so `sat` proves nothing */
  Journal journal;
  uint64_t settled_weight; /* of the scope after its first check; zero before that */
} Stack;

typedef struct Assumptions {
  IdVec formulas; /* those that were written, then those about abstract values */
  IdVec texts;    /* for each written one, where its string starts in `source` */
  Text source;
  IdVec abstracts; /* the constants of the abstract values */
} Assumptions;

/* The last check. */
typedef struct Outcome {
  bool stands;   /* there has been no assertion, push or pop since */
  bool searched; /* the solver was asked, and has a report */
  bool aligned;  /* abstract_align has seen the model */
  DecorumCheck check;
  Assumptions assumptions;
  VEC(DecorumCounter) counters;
  Text detail;
  Profile profile;
  Text profile_text; /* under the option `profile` */
} Outcome;

/* Zeroed channels are the defaults. */
typedef struct Channels {
  char *names[2]; /* of the regular and the diagnostic one, if they were set */
  FILE *output;   /* takes the place of the script's `write` */
} Channels;

typedef VEC(const DecorumTheory *) TheoryList;

struct Decorum {
  DecorumSettings settings;
  DecorumBudget allowance;
  DecorumCache *cache; /* or NULL */
  uint64_t deadline;   /* of the running call; zero for none */
  Budget budget;
  uint64_t work; /* of the checks since the last reset, in the units of :rlimit */
  Options options;
  Options host_options; /* what `reset` returns to */
  bool chose_mbqi;      /* by name, so `auto_config` leaves it alone */
  bool host_chose_mbqi;
  Options solver_options; /* as they were when the solver was made */
  Channels channels;
  TheoryList theories; /* in the order of the plan */
  Stack stack;
  Outcome outcome;
  Assumptions assumptions; /* being read */
  Parser parser;
  bool replaying;
  uint32_t bindings;  /* how many there were before this command */
  DecorumEvent event; /* of this command, which fills in `effect` and `levels` */
  Text output;        /* of this command */
  Text text;          /* for any use that calls nothing else here */
  Arena results;      /* what this command returns */
  DecorumError error;
  Text cause; /* of that error, after a script */
};

/* session.c */

/* Starts the clock of a call. */
void session_begin_call(Decorum *session);
void session_begin_command(Decorum *session, Input *input);

/* Sets the limits of a check, or of a query about one. */
void session_limit_search(Decorum *session);

/* The work since the budget's count was `start`, in the units of :rlimit, rounded up. */
uint64_t session_work_since(const Decorum *session, uint64_t start);

/* Writes the journal, and tells the host, about the command's event. */
void session_commit(Decorum *session, const char *text, size_t length);

/* Undoes the command, and turns the parser's failure into the session's error. */
DecorumResult session_fail(Decorum *session);
DecorumReason stop_reason(StopReason stopped);

/* stack.c */

/* Only theories that were never installed before can make it fail. It must be freed either way. */
bool stack_init(Decorum *session);

/* Replaces the stack by an empty one, unless making that fails. */
bool stack_renew(Decorum *session);
void stack_free(Stack *stack);

/* `offset` and `length` place the formula in the text that is about to be committed. */
void stack_assert(Decorum *session, Term formula, Name label, uint32_t offset, uint32_t length);
void stack_reject(Decorum *session);
bool stack_push(Decorum *session, uint32_t levels);
bool stack_pop(Decorum *session, uint32_t levels);

/* Gives the assertions to a new solver, which frees all that the old one has learned. */
void stack_restart_solver(Decorum *session);

/* If the table of terms is mostly garbage, replays the journal into a new one. That ends the last
 * check's results, and every id that the caller holds; false if nothing has changed. */
bool stack_collect(Decorum *session);

/* check.c */

/* A closed formula. */
Term read_formula(Parser *parser, const char *what);

void assumptions_clear(Assumptions *assumptions);
void assumptions_free(Assumptions *assumptions);
bool read_assumption(Decorum *session);

/* Takes the assumptions that were read. A budget that has stopped already gives `unknown`. */
void check_run(Decorum *session);

/* The sort is the next phrase of the input, and `closing` is the token after it. */
bool next_min_cardinality(Decorum *session, Token closing, uint64_t *cardinality);

/* query.c and explain.c: results live in the session's arena */

/* Fails unless the last check stands, and had that answer. */
bool require_answer(Decorum *session, DecorumStatus status, const char *what);

/* Whether the last check stands, and said sat or has a candidate. */
bool has_model(const Decorum *session);

/* Prepares the parser to read terms about the model, and to print its values. */
bool begin_model_query(Decorum *session);

/* A copy of the session's `text`. */
const char *keep_text(Decorum *session);

/* What the current token, a string literal, stands for. It is in the session's `text`. */
const char *string_content(Decorum *session);

/* Each returns NULL on a failure. */
const char *keep_term(Decorum *session, Term term);
const char *keep_sort(Decorum *session, Sort sort);
const char *keep_value(Decorum *session, Term term, uint32_t offset);
const char *read_value(Decorum *session);

#define KEEP_ARRAY(session, Type, count)                                                           \
  ((Type *)arena_allocate(&(session)->results, (size_t)(count) * sizeof(Type)))

bool query_model(Decorum *session, DecorumModel *model);

/* The same, but a function's value is a table, as Z3 prints it under :model.v2. */
bool query_model_tables(Decorum *session, DecorumModel *model);
bool query_core(Decorum *session, bool minimal, DecorumCore *core);
bool query_failed_assumptions(Decorum *session, DecorumTexts *texts);
bool query_explanation(Decorum *session, DecorumExplanation *explanation);
void print_explanation(Text *text, const DecorumExplanation *explanation);

/* profile.c and print_profile.c. The first does not ask whether the last check stands. */

void keep_profile(Decorum *session, DecorumProfile *result);
bool query_profile(Decorum *session, DecorumProfile *profile);
void print_profile(Text *text, const DecorumProfile *profile);

/* get_model.c */

bool print_model(Decorum *session);

/* option_names.c: each returns NULL if there is none. */

/* By its name in the table, or by an alias that is written just so. */
const OptionInfo *option_by_exact_name(const char *name, size_t length);

/* By the name of one of Z3's options that have an equal here, in any letter case. */
const OptionInfo *option_by_z3_name(const char *name, size_t length);

/* By either kind of name, in any letter case. */
const OptionInfo *option_by_any_name(const char *name, size_t length);

/* option.c */

/* Takes these options, and tells the parser those that it reads. */
void options_adopt(Decorum *session, const Options *options);

void channels_free(Channels *channels);

/* For the host. Both arguments are text from a user. */
bool option_assign(Decorum *session, const char *name, const char *value);

/* theories.c */

bool theories_add(Decorum *session, const DecorumTheory *theories, size_t count);
bool theories_install(Decorum *session);

/* script.c */

/* Runs commands until the input ends or one fails, without output or events. */
bool script_replay(Decorum *session, const Text *script);

/* Each command reads from after its name to its closing parenthesis. */
typedef bool CommandHandler(Decorum *session);

CommandHandler command_declare_sort, command_define_sort, command_declare_datatype,
    command_declare_datatypes, command_declare_const, command_declare_fun, command_define_const,
    command_define_fun, command_define_fun_rec, command_define_funs_rec;
CommandHandler command_assert, command_push, command_pop, command_reset_assertions, command_reset,
    command_check_sat, command_check_sat_assuming, command_exit;
CommandHandler command_get_model, command_get_value, command_get_assignment, command_get_assertions,
    command_get_unsat_core, command_get_unsat_assumptions, command_get_min_cardinality,
    command_get_info, command_echo, command_eval, command_labels;
CommandHandler command_set_logic, command_set_info, command_set_option, command_get_option;

#endif

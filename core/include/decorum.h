/* Decorum as a library. Terms, sorts and values travel as SMT-LIB text.
 *
 * A Decorum is one assertion stack. It is used by one thread at a time, and shares nothing with any
 * other. Whatever a call returns belongs to the Decorum, and lasts until the next call that takes
 * it as a non-const argument. Returned text is UTF-8 and ends in a NUL. Callbacks must not call
 * back in, unless a comment allows it. A command that fails changes nothing.
 *
 * Zero is the default for every field of the structures that a caller fills in.
 */
#ifndef DECORUM_H
#define DECORUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Decorum Decorum;

/* The status with which the process ends if the system refuses memory. */
enum { DECORUM_EXIT_MEMORY = 101 };

const char *decorum_version(void);

/* The releases whose output the dialects imitate, as the option dialect-version writes them. */
enum { DECORUM_Z3_VERSION = 41100, DECORUM_CVC5_VERSION = 10003 };

/* Errors */

typedef enum DecorumResult {
  DECORUM_OK,
  DECORUM_BAD_INPUT,
  DECORUM_WRONG_STATE, /* such as a model after unsat, or a pop without a push */
  DECORUM_OVER_LIMIT,
  DECORUM_INTERRUPTED, /* outside a check; an interrupted check succeeds, with DECORUM_UNKNOWN */
} DecorumResult;

typedef enum DecorumReason {
  DECORUM_REASON_NONE,
  DECORUM_REASON_TIMEOUT,
  DECORUM_REASON_MEMOUT,
  DECORUM_REASON_BUDGET,
  DECORUM_REASON_CANCELLED,
  DECORUM_REASON_INCOMPLETE,
} DecorumReason;

typedef struct DecorumError {
  DecorumResult result;
  DecorumReason reason; /* under DECORUM_INTERRUPTED */
  const char *limit;    /* under DECORUM_OVER_LIMIT, the flag that raises it: "--max-width" */
  uint32_t item;        /* where a call takes a list of terms, the position of the one at fault */
  uint32_t line;        /* from 1 */
  uint32_t column;      /* from 1, in characters */
  const char *cause;    /* one line, without the position */
} DecorumError;

/* Why the last call failed; of a script that kept going, its last failure. */
const DecorumError *decorum_error(const Decorum *decorum);

/* Checks */

typedef enum DecorumStatus { DECORUM_UNKNOWN, DECORUM_SAT, DECORUM_UNSAT } DecorumStatus;

typedef struct DecorumCounter {
  const char *name; /* static, in lower case with hyphens */
  uint64_t value;
} DecorumCounter;

typedef struct DecorumCheck {
  DecorumStatus status;
  DecorumReason reason; /* under DECORUM_UNKNOWN */
  const char *detail;   /* under DECORUM_REASON_INCOMPLETE, what stood in the way; otherwise NULL */
  bool cached;          /* stored verdicts decided it; see decorum_set_cache */
  double milliseconds;
  const DecorumCounter *counters;
  size_t counter_count;
  uint64_t rlimit; /* the work done, in the units of DecorumBudget's */
  bool candidate;  /* under DECORUM_REASON_INCOMPLETE: there is a model, which may be a wrong one */
  /* Under the option `profile`, what (get-info :profile) prints; otherwise NULL. */
  const char *profile;
} DecorumCheck;

/* "sat", "timeout" and so on. */
const char *decorum_status_name(DecorumStatus status);
const char *decorum_reason_name(DecorumReason reason);

/* Visits the counters of the running or last check. The poll callback may call this. */
void decorum_counters(const Decorum *decorum,
                      void (*visit)(void *context, const char *name, uint64_t value),
                      void *context);

/* Events
 *
 * A host that keeps the text of each event for as long as its effect says has a journal: run as a
 * script in a new Decorum with the same settings, it rebuilds the assertion stack without an error.
 * Every call reports its commands in this way, decorum_assert and decorum_push too. */

typedef enum DecorumEffect {
  DECORUM_EFFECT_NONE,             /* a query */
  DECORUM_EFFECT_CHECK,            /* see `check` */
  DECORUM_EFFECT_SCOPED,           /* lasts until its level is popped, or either reset */
  DECORUM_EFFECT_GLOBAL,           /* an option or a global declaration: lasts until `reset` */
  DECORUM_EFFECT_PUSH,             /* opens `levels` levels, possibly none */
  DECORUM_EFFECT_POP,              /* closes `levels` levels, possibly a part of one push */
  DECORUM_EFFECT_RESET_ASSERTIONS, /* ends every level, and all that is not global */
  DECORUM_EFFECT_RESET,            /* ends everything */
  DECORUM_EFFECT_EXIT,             /* the rest of the script is not read */
} DecorumEffect;

typedef struct DecorumEvent {
  DecorumEffect effect;
  /* Whole commands. It has no final NUL, and its comments may hold bytes that are not UTF-8. */
  const char *text;
  size_t length;
  uint32_t levels;
  uint32_t depth; /* open levels afterwards */
  const DecorumCheck *check;
} DecorumEvent;

/* Life cycle */

enum {
  DECORUM_DEFAULT_MAX_WIDTH = 1 << 20,
  DECORUM_DEFAULT_MAX_NUMERAL = 1 << 20,
  DECORUM_DEFAULT_MAX_EXPANSION = 1 << 22,
};

typedef struct DecorumSettings {
  uint32_t max_width;     /* --max-width: bits in a bit-vector */
  uint32_t max_numeral;   /* --max-numeral: digits in a numeral or decimal */
  uint32_t max_expansion; /* --max-expansion: terms that one command's definitions unfold to */
  bool allow_files;       /* without it, no option of a script can open a file */
  void *context;          /* for the two callbacks, either of which may be NULL */
  /* Hears of each command that took effect, after its output. */
  void (*event)(void *context, const DecorumEvent *event);
  /* Asked about once a millisecond during all long work. Any other answer than DECORUM_REASON_NONE
   * stops the work; DECORUM_REASON_CANCELLED also ends the script with DECORUM_INTERRUPTED. */
  DecorumReason (*poll)(void *context);
} DecorumSettings;

/* `settings` may be NULL, and is copied. */
Decorum *decorum_new(const DecorumSettings *settings);
void decorum_free(Decorum *decorum);

typedef struct DecorumBudget {
  uint64_t timeout_ms;       /* for a whole call, from its start */
  uint64_t check_timeout_ms; /* for each check, and each query after it */
  uint64_t max_conflicts;    /* for each check */
  uint64_t rlimit; /* units of work for each check, and each query after it; never the clock */
} DecorumBudget;

/* Holds for all later calls. NULL or zero is no limit. A script's options can only tighten it. */
void decorum_set_budget(Decorum *decorum, const DecorumBudget *budget);

/* Options and tracing */

typedef struct DecorumOption {
  char name[48];
  bool is_switch;    /* its values are written true and false */
  uint32_t standard; /* the default */
  uint32_t least;
  uint32_t most;
  bool changes_answers; /* it can decide between an answer and unknown, whatever the budget */
  const char *meaning;
} DecorumOption;

/* Describes an option, from 0. False after the last. */
bool decorum_option(size_t number, DecorumOption *option);

/* As (set-option :NAME VALUE), but (reset) returns to this value, and no event reports it. A
 * script cannot lift an `rlimit` that is set here. An unknown name or a bad value is
 * DECORUM_BAD_INPUT, with a cause that does not repeat either. */
DecorumResult decorum_set_option(Decorum *decorum, const char *name, const char *value);

/* Whether decorum_set_option knows the name, in any letter case or as another solver spells it. */
bool decorum_has_option(const char *name);

/* The name of a module that can be traced, from 0, or NULL after the last. */
const char *decorum_trace_module(size_t number);

/* Adds a module, or "all", to those whose steps go to `write`: one printable line each, without its
 * end. False if there is no such module. The lines are for people, and may change. */
bool decorum_trace(Decorum *decorum, const char *module,
                   void (*write)(void *context, const char *line), void *context);

/* Scripts */

/* Blocks until it has at least one byte, and returns how many. Zero is the end of the input. */
typedef size_t DecorumRead(void *context, char *buffer, size_t capacity);

typedef struct DecorumScript {
  const char *text; /* the script, unless `read` is set; UTF-8, or UTF-16 with a byte-order mark */
  size_t length;
  DecorumRead *read; /* is not called while a whole command waits for its answer */
  /* Takes what a solver prints, in pieces that end with a line. NULL discards it. */
  void (*write)(void *context, const char *text, size_t length);
  void *context;    /* for `read` and `write` */
  const char *name; /* the FILE in (error "FILE:LINE:COLUMN: cause"); by default <stdin> */
  uint32_t line;    /* where the text starts, if it is a part of a file */
  uint32_t column;
  /* Print (error ...) for a bad command and go on. A rejected assertion then turns `sat` into
   * `unknown` while its level is open. Otherwise the first bad command ends the run, unprinted.
   * A query in the wrong state is always printed, and never ends the run. */
  bool keep_going;
} DecorumScript;

/* Returns the result of the last command that failed; the others have had their effect. Without
 * `keep_going`, a query in the wrong state does not count. With it, neither does an interruption
 * that follows another failure, unless it is a cancellation.
 *
 * Once the call's time is up, checks answer `unknown` at once and other commands go on for a few
 * milliseconds. If that is not enough, or memory runs out outside a check, the rest of the script
 * is skipped, but for an `unknown` for each check in it, and the result is DECORUM_INTERRUPTED. */
DecorumResult decorum_run(Decorum *decorum, const DecorumScript *script);

/* Single commands, which print nothing */

/* `name` may be NULL. Names, here and in results, have no bars around them. */
DecorumResult decorum_assert(Decorum *decorum, const char *term, const char *name);
DecorumResult decorum_push(Decorum *decorum, uint32_t levels);
DecorumResult decorum_pop(Decorum *decorum, uint32_t levels);
uint32_t decorum_depth(const Decorum *decorum);

DecorumResult decorum_check(Decorum *decorum, const char *const *assumptions, size_t count,
                            DecorumCheck *check);

typedef struct DecorumTexts {
  const char *const *items;
  size_t count;
} DecorumTexts;

typedef struct DecorumParameter {
  const char *name;
  const char *sort;
} DecorumParameter;

typedef struct DecorumEntry {
  const char *name;
  const DecorumParameter *parameters; /* which `value` mentions */
  size_t parameter_count;
  const char *sort;
  const char *value;
} DecorumEntry;

enum { DECORUM_LARGEST_UNIVERSE = 1 << 16 };

/* All the elements of a declared sort that has no more than that in the model. */
typedef struct DecorumUniverse {
  const char *sort;
  DecorumTexts elements;
} DecorumUniverse;

typedef struct DecorumModel {
  const DecorumEntry *entries; /* one for each declared constant and function in scope */
  size_t entry_count;
  const DecorumUniverse *universes;
  size_t universe_count;
  bool candidate; /* as in the check */
} DecorumModel;

/* These two need a last check that said sat or has a candidate, and no assertion, push or pop
 * since. A candidate's model lacks the entries whose values cannot be computed. */
DecorumResult decorum_model(Decorum *decorum, DecorumModel *model);
DecorumResult decorum_values(Decorum *decorum, const char *const *terms, size_t count,
                             DecorumTexts *values);

typedef struct DecorumCore {
  DecorumTexts names;       /* of assertions */
  DecorumTexts assumptions; /* as they were written */
  bool minimal;             /* it was asked to be, and the budget sufficed */
} DecorumCore;

/* After unsat. */
DecorumResult decorum_core(Decorum *decorum, bool minimal, DecorumCore *core);

/* The fewest elements that a declared sort has in any model of the assertions, and of the last
 * check's assumptions if its results still stand. The model of that check becomes such a one. */
DecorumResult decorum_min_cardinality(Decorum *decorum, const char *sort, uint64_t *cardinality);

/* One sort and the theory that owns it. Steps run from outer containers to inner elements. */
typedef struct DecorumPlanStep {
  const char *sort;
  const char *theory;
  bool shared;
  const char *method; /* "nelson-oppen", "polite", "shiny" or "finite" */
  const char *size;   /* a numeral, "huge" or "infinite" */
  uint32_t classes;   /* in the last candidate model */
} DecorumPlanStep;

typedef struct DecorumWitness {
  const char *literal;
  const char *variable;
  const char *sort; /* of the variable */
} DecorumWitness;

typedef struct DecorumArranged {
  const char *left;
  const char *right;
  bool equal;
} DecorumArranged;

/* These terms all differ, and only `size` values of their sort are open to them. */
typedef struct DecorumCardinality {
  const char *sort;
  uint64_t size;
  DecorumTexts terms;
  const char *summary; /* the same as a sentence */
} DecorumCardinality;

typedef struct DecorumExplanation {
  const DecorumPlanStep *plan;
  size_t plan_count;
  const DecorumWitness *witnesses;
  size_t witness_count;
  const DecorumArranged *arrangement;
  size_t arrangement_count;
  const DecorumCardinality *cardinalities;
  size_t cardinality_count;
} DecorumExplanation;

/* After any check. */
DecorumResult decorum_explain(Decorum *decorum, DecorumExplanation *explanation);

typedef struct DecorumAssertionCost {
  uint32_t position; /* on the stack or among the assumptions, from 1 */
  bool assumed;
  const char *name;   /* or NULL */
  const char *text;   /* its start, on one line */
  uint64_t instances; /* of its quantifiers */
  uint64_t matches;
  uint64_t decisions; /* on its own subformulas */
} DecorumAssertionCost;

typedef struct DecorumQuantifierCost {
  const char *name;     /* its :qid, or a phrase such as "quantifier 1 of assertion 3" */
  const char *skolemid; /* or NULL */
  uint64_t instances;
  uint64_t matches;
  uint32_t generation; /* the highest */
} DecorumQuantifierCost;

typedef struct DecorumTheoryCost {
  const char *name;
  uint64_t inferences;
} DecorumTheoryCost;

typedef struct DecorumInstance {
  const char *quantifier; /* its name */
  DecorumTexts terms;     /* for its variables; a long one is cut short */
} DecorumInstance;

/* A cycle of `period` instances, each made for a term of the one before. */
typedef struct DecorumLoop {
  uint32_t rounds; /* zero if there is no loop */
  uint32_t period;
  const DecorumInstance *instances; /* of the first rounds */
  size_t instance_count;
} DecorumLoop;

/* Each list has the costliest first, and leaves out what cost nothing. */
typedef struct DecorumProfile {
  uint32_t searches;
  const DecorumAssertionCost *assertions;
  size_t assertion_count;
  const DecorumQuantifierCost *quantifiers;
  size_t quantifier_count;
  const DecorumTheoryCost *theories;
  size_t theory_count;
  DecorumLoop loop;
} DecorumProfile;

/* Where the work of the last check went, whatever its answer, and also if a limit stopped it. */
DecorumResult decorum_profile(Decorum *decorum, DecorumProfile *profile);

/* The cache
 *
 * What checks have learned, in a file that any number of processes may share. It can change the
 * time of an answer, never the answer. Nothing here fails: a file that cannot be used gives a
 * warning, and checks go on without it. A DecorumCache, and all that use it, belong to one thread
 * at a time. */

typedef struct DecorumCache DecorumCache;

/* Raised by each release that fixes a wrong `unsat`. What was stored under another is not used. */
#define DECORUM_EPOCH 2

typedef enum DecorumLayer {
  DECORUM_LAYER_VERDICTS,
  DECORUM_LAYER_WITNESSES,
  DECORUM_LAYER_ARRANGEMENTS,
  DECORUM_LAYER_COUNT,
} DecorumLayer;

enum { DECORUM_DEFAULT_CACHE_MB = 256 };

typedef struct DecorumCacheSettings {
  const char *path;   /* NULL keeps the entries in memory */
  uint64_t max_bytes; /* beyond it, the entries that were used least recently go */
  bool without[DECORUM_LAYER_COUNT];
  void *context; /* for `warn`, which may be NULL */
  /* One line that names the file. Each kind of trouble is reported once. */
  void (*warn)(void *context, const char *message);
} DecorumCacheSettings;

/* Copies the settings and the path. The file is opened, or made, by the first check. */
DecorumCache *decorum_cache_open(const DecorumCacheSettings *settings);

/* Flushes it. No Decorum may check with it afterwards. */
void decorum_cache_close(DecorumCache *cache);

/* For all later checks; NULL is none. The cache is borrowed. */
void decorum_set_cache(Decorum *decorum, DecorumCache *cache);

/* Writes what checks have learned. Call it once their answers have been sent. */
void decorum_cache_flush(DecorumCache *cache);

/* Optional, just before those answers are sent: until the flush, other processes that want one of
 * the new entries wait for it, for up to some 20 ms. False if there is nothing to write. */
bool decorum_cache_promise(DecorumCache *cache);

/* Removes every entry, for all that share the file. False, after a warning, if it could not. */
bool decorum_cache_clear(DecorumCache *cache);

typedef struct DecorumCacheCounts {
  uint64_t hits[DECORUM_LAYER_COUNT];
  uint64_t misses[DECORUM_LAYER_COUNT];
} DecorumCacheCounts;

/* The checks that each layer did and did not help, since the last call of this. */
DecorumCacheCounts decorum_cache_take_counts(DecorumCache *cache);

/* Splitting a stream into commands, for a client that sends them elsewhere */

typedef struct DecorumSplitter DecorumSplitter;

typedef struct DecorumCommand {
  /* Valid UTF-8 without a NUL byte or a final NUL: other bytes are read as Latin-1, as they are by
   * decorum_run. It may be a stray token or an unfinished command, which running it will report. */
  const char *text;
  size_t length;
  uint32_t line;
  uint32_t column;
  bool exit; /* it is (exit) */
  bool more; /* text of a further command has been read already, though perhaps not all of it */
} DecorumCommand;

DecorumSplitter *decorum_splitter_new(DecorumRead *read, void *context);
void decorum_splitter_free(DecorumSplitter *splitter);

/* Returns as soon as a closing parenthesis has been read, and false at the end of the input. The
 * text lasts until the next call. */
bool decorum_splitter_next(DecorumSplitter *splitter, DecorumCommand *command);

#ifdef __cplusplus
}
#endif

#endif

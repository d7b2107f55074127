/* Reads sorts and terms, straight from tokens into the tables, with no tree in between.
 *
 * A function named read_* starts at the current token, which is the first of its phrase, and stops
 * on the last. One named next_* fetches a token first. On a failure they record it and return false
 * or zero; the caller then drops the bindings that the command made. Nesting is kept on explicit
 * stacks, so its depth is limited by memory alone.
 */
#ifndef DECORUM_SMTLIB_PARSER_H
#define DECORUM_SMTLIB_PARSER_H

#include "model/model.h"
#include "smtlib/lexer.h"
#include "smtlib/scope.h"
#include "util/permutation.h"

typedef struct Failure {
  DecorumResult result;
  const char *limit;
  uint32_t offset;
  Text cause;
} Failure;

typedef enum FrameKind {
  FRAME_APPLY,
  FRAME_LET_VALUE,
  FRAME_LET_BODY,
  FRAME_QUANTIFIER,
  FRAME_LAMBDA,
  FRAME_ANNOTATION,
  FRAME_MATCH_SUBJECT,
  FRAME_MATCH_CASE,
} FrameKind;

/* An open parenthesis of a term. */
typedef struct Frame {
  FrameKind kind;
  Name name;
  uint32_t offset;
  uint32_t values; /* the height of `values` where its own start */
  uint32_t locals; /* the same for `locals` */
  Sort ascribed;
  uint32_t index_count; /* or the number of a quantifier's variables */
  uint32_t indices[2];
  bool mapped;    /* the head is (_ map f), and the other fields are those of f */
  uint32_t owner; /* of a `let` or an annotation: 0 until asked, then 1 + the depth of the nearest
                     other frame */
} Frame;

/* Undoes the binding of a local name. */
typedef struct Local {
  Name name;
  Term hidden;
} Local;

/* The first :named of an annotation. */
typedef struct Label {
  Name name;
  Term term;
  uint32_t annotation; /* its offset */
} Label;

/* Whose clients read the output. The option `dialect` has these numbers. */
typedef enum Dialect { DIALECT_DECORUM, DIALECT_Z3, DIALECT_CVC5 } Dialect;

typedef struct Parser {
  Input *input;
  Token token;
  Name name; /* of the current token, if it is a symbol of either kind or a keyword */
  Scope *scope;
  Terms *terms; /* the scope's */
  Budget *budget;
  const DecorumSettings *settings;
  Dialect dialect;
  VEC(Frame) frames, spare_frames;
  IdVec attributes; /* for the quantifier that is about to end */
  bool in_pattern;
  IdVec values;
  VEC(Local) locals;
  VEC(Label) labels;    /* in the last term, inner ones first */
  uint32_t binders;     /* open quantifiers and definitions with parameters */
  bool labels_persist;  /* declarations are global, so a journal may repeat a label */
  Model *model;         /* if set, an abstract value means one of its elements */
  Permutation shown;    /* of elements, so that they print as a theory or the script named them */
  Family implicit_from; /* families from here on, if not zero, may omit their parameters */
  uint64_t sort_steps;  /* spent by this command on aliases and instances */
  uint64_t expansion_sum;
  uint32_t expansion_max;
  Failure failure;
  Text scratch;
  Arena messages; /* for show_name and show_sort */
} Parser;

/* What a step of reading a term returns when it needs a subterm first. */
#define TERM_PENDING UINT32_MAX

/* parser.c: tokens and failures */

/* Forgets what the last command left half done. */
void parser_reset(Parser *parser);
void parser_free(Parser *parser);

Name parser_intern_quoted(Parser *parser);

Token next_token(Parser *parser);

/* The same, for the one loop that reads most of a script. */
__attribute__((always_inline)) static inline Token next_token_inline(Parser *parser) {
  Input *input = parser->input;
  const Token token = parser->token = lexer_next_inline(input);
  if (token == TOKEN_SYMBOL || token == TOKEN_KEYWORD)
    parser->name = names_intern_token(&parser->scope->names, input->token,
                                      (size_t)(input->cursor - input->token));
  else if (token == TOKEN_QUOTED)
    parser->name = parser_intern_quoted(parser);
  return token;
}

static inline uint32_t token_offset(const Parser *parser) {
  return input_offset(parser->input, parser->input->token);
}

static inline size_t token_length(const Parser *parser) {
  return (size_t)(parser->input->cursor - parser->input->token);
}

/* A symbol that is not a reserved word. */
static inline bool at_name(const Parser *parser) {
  return parser->token == TOKEN_QUOTED ||
         (parser->token == TOKEN_SYMBOL && parser->name > LAST_RESERVED_WORD);
}

static inline bool at_word(const Parser *parser, Name word) {
  return parser->token == TOKEN_SYMBOL && parser->name == word;
}

/* All of these return false. */
__attribute__((format(printf, 3, 4))) bool fail_at(Parser *parser, uint32_t offset,
                                                   const char *format, ...);
__attribute__((format(printf, 2, 3))) bool fail_state(Parser *parser, const char *format, ...);
bool fail_expected(Parser *parser, const char *what);
bool fail_limit(Parser *parser, uint32_t offset, const char *what, uint32_t limit,
                const char *flag);
bool fail_width(Parser *parser, uint32_t offset);
bool fail_expansion(Parser *parser, uint32_t offset);
bool fail_interrupted(Parser *parser);

/* For a name without a meaning; `what` is its role, such as "sort". It names a missing theory. */
bool fail_unknown(Parser *parser, uint32_t offset, const char *what, Name name);

/* For messages: one printable line of bounded length, which lasts until parser_reset. */
const char *show_name(Parser *parser, Name name);
const char *show_sort(Parser *parser, Sort sort);

static inline bool parser_spend(Parser *parser, uint32_t steps) {
  return !budget_spend(parser->budget, steps) || fail_interrupted(parser);
}

static inline bool read_open(Parser *parser) {
  return parser->token == TOKEN_OPEN || fail_expected(parser, "(");
}

static inline bool next_open(Parser *parser) {
  next_token(parser);
  return read_open(parser);
}

static inline bool next_close(Parser *parser) {
  return next_token(parser) == TOKEN_CLOSE || fail_expected(parser, ")");
}

static inline Name read_name(Parser *parser) {
  return at_name(parser) || fail_expected(parser, "a symbol") ? parser->name : NO_NAME;
}

static inline Name next_name(Parser *parser) {
  next_token(parser);
  return read_name(parser);
}

/* Any s-expression. */
bool read_skipped(Parser *parser);

/* literal.c */

/* A numeral that fits into 32 bits. */
bool read_index(Parser *parser, uint32_t *index);

/* A positive numeral within the limit, or zero on a failure. */
uint32_t read_width(Parser *parser);

/* A numeral, decimal, #b or #x literal. */
Term read_number(Parser *parser);

/* Whether the name is like bv5, and the rest of (_ bv5 8) after it. */
bool is_bitvec_numeral(const Parser *parser, Name name);
Term next_bitvec_numeral(Parser *parser, Name name);

/* Some tools write -5 and -0.5, which SMT-LIB takes for symbols. */
bool is_negative_number(const Parser *parser, Name name);
Term negative_number(Parser *parser, Name name, uint32_t offset);

/* read_sort.c */

Shape read_shape(Parser *parser);
Sort read_sort(Parser *parser);

/* Fails if a script has declared that sort already. */
bool check_new_sort(Parser *parser, Name name, uint32_t offset);

/* Binds a new declared sort without parameters. */
Sort declare_plain_sort(Parser *parser, Name name);

/* Charges work on sorts to the budget, and to the limit on expansion. */
bool spend_on_sorts(Parser *parser, uint32_t steps, uint32_t offset);

/* Reads a list of names, and binds them as parameters from 0 on. */
bool read_sort_parameters(Parser *parser, uint32_t *count);

/* instantiate.c */

/* `undecided` is NULL but for a stand-in; see SortInfo. */
Sort declare_sort_of(Scope *scope, const char *name, const char *undecided);

/* Both make the datatypes that the result needs, and check them. */
Sort ground_shape(Parser *parser, Shape shape, uint32_t offset);
Sort ground_family(Parser *parser, Family family, const Sort *arguments, uint32_t offset);

/* Finds a family's parameters from the sorts of a constructor's fields; false if some stay open. */
bool infer_parameters(const Scope *scope, Family family, uint32_t constructor, const Sort *fields,
                      Sort *parameters);

/* well_founded.c */

/* Checks the datatypes among the sorts from `first` on, given that the older ones are sound. */
bool check_datatypes(Parser *parser, Sort first, uint32_t offset);

/* The solver walks sorts by recursion, so it is given none that nest more than this. */
enum { DEEPEST_SORT = 1000 };

/* Each level of a shape deepens its sort, or lengthens the name of an instance. */
enum { LONGEST_INSTANCE_NAME = 4096, DEEPEST_SHAPE = DEEPEST_SORT + LONGEST_INSTANCE_NAME };

bool fail_sort_depth(Parser *parser, uint32_t offset);

bool check_sort_depth(Parser *parser, Sort sort, uint32_t offset);

/* read_datatype.c: the arguments of the two commands */

bool next_datatype(Parser *parser);
bool next_datatypes(Parser *parser);

/* read_term.c */

Term read_term(Parser *parser);

/* The same, as a part of the term that is being read. It needs a stack of frames of its own. */
Term read_subterm(Parser *parser);

/* `what` names the term in the message about a wrong sort. */
Term read_term_of_sort(Parser *parser, Sort sort, const char *what);

/* read_binder.c and read_match.c: open_* follows the reserved word, and resume_* takes a subterm */

void bind_local(Parser *parser, Name name, Term term);
void unbind_locals(Parser *parser, uint32_t height);

/* Reads ((x Int) ...), binds each name to a new variable or to a parameter, and pushes those. */
bool read_sorted_names(Parser *parser, Op op);

Term open_let(Parser *parser);
Term resume_let(Parser *parser, Term term);
Term open_quantifier(Parser *parser);
Term resume_quantifier(Parser *parser, Term body);
Term resume_match(Parser *parser, Term term);

/* read_lambda.c */

Term open_lambda(Parser *parser);
Term resume_lambda(Parser *parser, Term body);

/* As apply_head, for a frame that is mapped. */
Term apply_map(Parser *parser, const Frame *frame);

/* The rest of (_ as-array f). */
Term next_as_array(Parser *parser, uint32_t offset);

/* stand_in.c */

/* For a name such as Float32, unless the script has declared it; otherwise NO_SHAPE. */
Shape stand_in_shape(Parser *parser);

/* The rest of (_ FloatingPoint e s), from its name. It fails on any other name. */
Shape next_stand_in_sort(Parser *parser);

bool is_stand_in(const char *name);

/* As apply_head, for such a name. */
Term apply_stand_in(Parser *parser, const Frame *frame);

Term read_string_literal(Parser *parser);
/* read_attribute.c. The second wraps a body in the attributes that were read for it. */
Term resume_annotation(Parser *parser, Term term);
Term take_attributes(Parser *parser, Term body);

/* label.c */

/* The name after :named, in the annotation of `term`. */
bool next_label(Parser *parser, Term term);
bool bind_label(Parser *parser, Name name, Term term, uint32_t offset);

/* The outermost name that the text just read gave to this term, or NO_NAME. */
Name label_of(const Parser *parser, Term term);

/* apply.c and overload.c */

static inline uint32_t frame_arity(const Parser *parser, const Frame *frame) {
  return parser->values.size - frame->values;
}

/* What the frame's head makes of the values above it, which may be none. */
Term apply_head(Parser *parser, const Frame *frame);

/* Picks among the bindings of the frame's name. TERM_PENDING if none fits and `may_miss`. */
Term apply_binding(Parser *parser, const Frame *frame, bool may_miss);

/* Fail at the place of an argument, or at the frame. */
bool fail_argument(Parser *parser, const Frame *frame, uint32_t position, const char *expected);
bool fail_arity(Parser *parser, const Frame *frame, const char *bound, uint32_t expected);

/* Binds a function, unless its name has a meaning for the same signature. */
bool declare_binding(Parser *parser, Binding binding, uint32_t offset);

/* abstract.c */

/* A name such as @S_0. TERM_PENDING if it is not one. */
Term abstract_value(Parser *parser, const Frame *frame);

/* Appends the constants of the abstract values in scope, and formulas which say that they differ.
 */
void abstract_distinctness(Scope *scope, IdVec *constants, IdVec *formulas);

/* Renumbers the elements of a new model, so that the value of such a constant prints as its name.
 */
bool abstract_align(Parser *parser, Model *model, const IdVec *constants);

/* expansion.c */

void expansion_note_call(Parser *parser, const Binding *definition, const Term *args);

/* The estimate for the definition that has just been read. */
uint32_t expansion_estimate(const Parser *parser);

/* Fails if the calls in the term that has just been read unfold to more than the limit. */
bool expansion_check(Parser *parser, Term term, uint32_t offset);

/* unsupported.c */

/* What a name belongs to among the things that Decorum lacks, such as "strings", or NULL. */
const char *unsupported_feature(const char *name);

/* Decorum's name for what an unknown name usually means, or NULL. */
const char *usual_spelling(const char *name);

/* Whether a word starts with "assert", or is that but for two letters, in either case. */
bool resembles_assert(const char *word, size_t length);

#endif

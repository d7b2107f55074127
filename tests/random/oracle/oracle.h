/* A brute-force judge of SMT-LIB scripts, which shares no code with the solver.
 *
 * It knows only what each operator means. It evaluates the assertions one after the other in a
 * model that starts empty. Whatever is not known yet (a constant, a function at one point, a cell,
 * a field, the size of a sort) is a *hole*, and gets its first possible value when evaluation
 * cannot go on without it. When an assertion is false, the latest choice that it read takes its
 * next value.
 *
 * The one argument bounds the steps of an attempt. Each check prints one of:
 *   sat      a model was found;
 *   unsat    every choice fails;
 *   bounded  there is no model with small sorts, small integers and short lists and trees;
 *   unknown  the search ran out of steps, or the script is outside this program's language.
 *
 * Sets are arrays to Bool, and bags are arrays to the natural numbers. Scripts are small, so this
 * program recurses on them.
 */
#ifndef DECORUM_TESTS_ORACLE_H
#define DECORUM_TESTS_ORACLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  MAX_DECLARED_SORTS = 4,
  MAX_ELEMENTS = 16, /* a mask of 64 bits names elements of all declared sorts */
  MAX_VARIABLES = 16,
  MAX_ASSERTIONS = 512,
  LARGE = 6, /* as the size of a declared sort, it stands for this size and all greater ones */
};

/* reader.c */

typedef struct Sexp {
  const char *atom; /* NULL in a list */
  int count;
  struct Sexp **items;
} Sexp;

Sexp *read_sexp(void); /* NULL at the end of standard input */
const Sexp *item(const Sexp *list, int position);
const char *atom_of(const Sexp *sexp);
bool is_atom(const Sexp *sexp, const char *text);
void *allocate(size_t bytes); /* zeroed; lives until release_all */
void release_all(void);

/* main.c: gives up on the script. */
_Noreturn void reject(const char *reason);

/* sorts.c */

typedef enum { BOOL, INT, NATURAL, BITVEC, DECLARED, DATATYPE, ARRAY } SortKind;
typedef struct Sort Sort;

typedef struct {
  const Sexp *declaration; /* (name (selector sort) ...) */
  int count;
  Sort **fields;
} Constructor;

struct Sort {
  SortKind kind;
  int number;         /* a bit-vector's width, or a declared sort's position */
  Sort *arguments[2]; /* an array's index and element, or a datatype's parameters */
  const Sexp *declaration;
  int count;
  Constructor *constructors;
  bool inductive;
  bool has_lattice;
  Sort *next;
};

typedef struct Node Node;

typedef struct {
  int arity;
  Sort **parameters;
  Sort *result;
  Node *body; /* NULL if only declared */
} Function;

/* A name means one of the four. */
typedef struct Binding {
  const char *name;
  Sort *sort;
  const Sexp *datatype;
  Function *function;
  Node *node;
  struct Binding *next;
} Binding;

/* All that a pop restores. */
typedef struct {
  Binding *bindings;
  Sort *sorts;
  int declared_sorts;
  int assertions;
} Scope;

extern Scope scope;
extern Sort bool_sort, int_sort, natural_sort;

Binding *bind_name(const char *name);
Binding *find_name(const char *name);
Sort *declare_sort(void);
Sort *bitvec_sort(int width);
Sort *array_sort(Sort *index, Sort *element);
Sort *parse_sort(const Sexp *sexp);

/* nodes.c and parse.c */

typedef enum {
  LITERAL,
  VARIABLE,
  APPLY,
  NOT,
  AND,
  ITE,
  EQUAL,
  FORALL,
  AT_MOST,
  SELECT,
  STORE,
  FILL,
  CONSTRUCT,
  FIELD,
  TEST,
  PARTIAL_ORDER,
  LINEAR_ORDER,
  JOIN,
  MEET,
  TOP,
  /* On two numbers, or cell by cell on two sets or bags. */
  ADD,
  SUBTRACT,
  MULTIPLY,
  MAXIMUM,
  MINIMUM,
  MONUS,
  REMOVE,
  BIT_AND,
  BIT_OR,
  BIT_XOR,
  LESS,
} Operator;

struct Node {
  Operator op;
  Sort *sort;
  Sort *subject;  /* what FORALL and AT_MOST range over */
  int64_t number; /* a literal, a variable's slot, a bound, an order's index or a constructor */
  int field;
  Function *function;
  bool has_symbols;
  int count;
  Node *args[];
};

Node *new_node(Operator op, Sort *sort, int count, Node *const *args);
Node *unary(Operator op, Sort *sort, Node *a);
Node *binary(Operator op, Sort *sort, Node *a, Node *b);
Node *literal(Sort *sort, int64_t number);
Node *negation(Node *a);
Node *if_then_else(Node *condition, Node *a, Node *b);
Node *builtin(const char *name, int count, Node **args); /* NULL if there is none of this name */
void expect_sort(const Node *node, const Sort *sort);
Node *parse_term(const Sexp *sexp, int variables);
Sort *bind_variable(const Sexp *sorted_name, int slot);

/* values.c */

/* Identifies a hole or a value by a hash, and lists the declared elements that it involves. */
typedef struct {
  uint64_t hash;
  uint64_t elements;
} Key;

typedef enum { KNOWN, HOLE, FILLED, STORED, CELLWISE } ValueKind;

typedef struct Value {
  ValueKind kind;
  Sort *sort;
  int64_t number; /* a scalar, a constructor, a hole's depth, or CELLWISE's operator */
  Key key;
  struct Value *parts[];
} Value;

void release_values(void);
Value *new_value(ValueKind kind, Sort *sort, int64_t number, int parts);
Value *hole(Sort *sort, Key key);
Key extend(Key key, uint64_t hash);
Key combine(Key key, Key other);
Key key_of(Value *value);
int64_t number_of(Value *value);
Value *field_of(Value *value, int constructor, int field);
Value *cell_of(Value *array, Value *index);
Value *stored(Value *array, Value *index, Value *element);
Value *filled(Sort *sort, Value *element);
bool equal(Value *a, Value *b);
int count_values(Sort *sort);
Value *nth_value(Sort *sort, int position);

/* evaluate.c */

bool holds(const Node *node, Value **frame);
int64_t calculate(Operator op, const Sort *sort, int64_t a, int64_t b);

/* structures.c */

bool ordered(const Node *node, Value *a, Value *b);
int64_t lattice_bound(Operator op, Sort *sort, int64_t a, int64_t b);
int64_t lattice_top(Sort *sort);

/* search.c */

/* A set of choices, by position. The first positions stand for the limits of the search. */
enum { BEYOND_REACH, LARGE_SORT, SAMPLED, FIRST_CHOICE, MAX_CHOICES = 256 };

typedef struct {
  uint64_t words[MAX_CHOICES / 64];
} Reasons;

typedef struct {
  uint64_t hash;
  int value;
  uint64_t untried;
  uint64_t elements; /* involved in this choice's key, or in earlier choices */
  const Sort *sort;  /* if the value is a declared element */
  int assertion;     /* that made the choice */
  Reasons failures;  /* of the values tried, and why there are no others */
  uint64_t relation; /* if the value says whether `from` is below `to` in an order */
  uint64_t from, to;
} Choice;

extern Choice choices[MAX_CHOICES];
extern int choice_count;
extern Reasons reasons; /* for the value that is being computed */
extern int reach;       /* how far integers, lists and trees are explored: 0, 1 or 2 */

void add_reason(Reasons *set, int position);
void add_reasons(Reasons *set, const Reasons *more);
Choice *choose(Key key, int options, bool exhaustive);
int choose_element(Key key, const Sort *sort);
int choose_size(const Sort *sort);
void count_step(void);
_Noreturn void fail(const Reasons *failure);
_Noreturn void fail_at_limit(int limit);
const char *search(Node *const *assertions, int count, long effort);

#endif

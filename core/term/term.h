/* Sorts, symbols and hash-consed terms: 32-bit ids into the flat arrays of one Terms table.
 *
 * Equal structure means equal id, arguments have smaller ids than the terms over them, and zero is
 * never an id. Nothing is removed; the owner drops the whole table instead. Argument arrays and
 * names never move, but the Info records do whenever their table grows.
 *
 * term_make builds exactly what it is given. Assertions are kept in that raw form, for the
 * evaluator to check; the search works on the normal forms of term/rewrite.h.
 */
#ifndef DECORUM_TERM_TERM_H
#define DECORUM_TERM_TERM_H

#include "option/option.h"
#include "term/operator.h"
#include "util/arena.h"
#include "util/map.h"
#include "util/vector.h"

typedef uint32_t Term;
typedef uint32_t Sort;
typedef uint32_t Symbol;

enum { NO_TERM = 0, TERM_TRUE = 1, TERM_FALSE = 2 };
enum { NO_SORT = 0, SORT_BOOL = 1, SORT_INT = 2, SORT_REAL = 3 };
enum { NO_SYMBOL = 0 };

typedef enum SortKind {
#define SORT_KIND(id, number, class) KIND_##id = (number),
#include "catalog/catalog.def"
} SortKind;

/* As for OP_COUNT. */
union SortKindNumbers {
#define SORT_KIND(id, number, class) char kind_##id[(number) + 1];
#include "catalog/catalog.def"
};

enum { KIND_COUNT = sizeof(union SortKindNumbers) };

/* Sorts are ground: each instance of a parametric declaration is a sort of its own. */
typedef struct SortInfo {
  SortKind kind;
  uint32_t width; /* of a bit-vector */
  /* Of a container; see SortClass. */
  Sort index;
  Sort cell;
  const char *name;   /* of a declared sort or datatype, as SMT-LIB text: (List Int) */
  bool tuple;         /* a datatype from sort_tuple */
  IdVec constructors; /* of a datatype */
  /* Of a declared sort that stands in for one of a theory that Decorum lacks: the reason for
   * `unknown` where a model mentions it. */
  const char *undecided;
  /* Of a datatype with one constructor, for sort_is_record; zero until they are needed. */
  uint32_t leaves;
  uint32_t least_bits;
} SortInfo;

typedef enum SymbolKind {
  SYMBOL_DECLARED,
  SYMBOL_WITNESS, /* a constant that the solver made up */
  SYMBOL_DEFINED,
  SYMBOL_RECURSIVE,
  SYMBOL_VARIABLE,
  SYMBOL_CONSTRUCTOR,
  SYMBOL_SELECTOR,
  SYMBOL_USER, /* see term/user_theories.h */
} SymbolKind;

typedef struct SymbolInfo {
  SymbolKind kind;
  const char *name; /* without bars; NULL for a witness */
  Sort range;
  uint32_t arity;
  const Sort *domain;
  /* Of a definition: a raw term over OP_PARAMETER. Of a witness: the term that it was made for. */
  Term body;
  uint32_t position;  /* of a constructor in its sort, a selector in its constructor */
  Symbol constructor; /* of a selector */
  /* Of a variable: symbols that bear the :qid and :skolemid of its quantifier, if it has them. */
  Symbol qid;
  Symbol skolemid;
} SymbolInfo;

/* Among the traits of a term, and of no operator. */
enum { TERM_SENTENCE = 1 << 15 };

typedef struct TermInfo {
  uint16_t op;
  uint16_t traits; /* TRAIT_VALUE if it is a value; TRAIT_OPEN if any subterm has that trait */
  Sort sort;
  uint32_t payload; /* see the operator's row; under TRAIT_WORDS, the number of words */
  uint32_t arity;
  const Term *args; /* or the words */
} TermInfo;

/* An operator with its arguments, before it becomes a term. */
typedef struct Application {
  Op op;
  Sort sort;
  uint32_t payload;
  uint32_t arity;
  const Term *args;
} Application;

typedef struct Terms {
  VEC(TermInfo) nodes;
  VEC(SortInfo) sorts;
  VEC(SymbolInfo) symbols;
  VEC(struct TermHome) homes; /* by term */
  IdVec constants;            /* their homes, by payload */
  struct HashSlot *slots;     /* the hash table of the terms that have no home */
  uint32_t slot_count;
  uint32_t slots_used;
  Arena arena;
  IdVec small_integers; /* a short cut to the commonest numerals; see term/numeral.c */
  Map sort_ids;         /* those from sort_make, by their parts */
  Map tuples;           /* a trie over the sorts of their fields */
  bool has_templates;
  bool has_undecided_sorts;
  Map witnesses;        /* (term, tag) to constant */
  Map unfoldings;       /* application of a definition to its instantiated body */
  IdVec free_variables; /* of binders: each list follows its length */
  Map free_lists;       /* by binder: where its list starts */
  const struct UserTheories *user_theories; /* NULL if there are none */
  bool has_triggers;                        /* a script has given a quantifier some */
  const Options *options; /* of all that works on this table; the defaults at first */
} Terms;

Terms *terms_new(void);
void terms_free(Terms *terms);

/* One more than the largest term. */
static inline uint32_t terms_count(const Terms *terms) {
  return terms->nodes.size;
}

/* Sorts */

Sort sort_bitvec(Terms *terms, uint32_t width);

/* A sort of a kind that has a name, with the parameters that it takes, or else NO_SORT. The first
 * is the width of an indexed one. */
Sort sort_make(Terms *terms, SortKind kind, uint32_t first, Sort second);

/* Each call makes a new sort, and copies the name. */
Sort sort_declare(Terms *terms, const char *name);

/* Its constructors follow. Before any term has the sort, the caller makes sure that it is
 * well-founded and does not contain itself through a container. */
Sort sort_declare_datatype(Terms *terms, const char *name);
Symbol sort_add_constructor(Terms *terms, Sort datatype, const char *name, uint32_t arity,
                            const char *const *field_names, const Sort *field_sorts);

/* The index sort of a container with these indices: the one sort, or else a datatype with a field
 * for each, which is the same for the same sorts. Scripts never see it. */
Sort sort_tuple(Terms *terms, const Sort *fields, uint32_t count);

/* Undoes sort_tuple. The result may be `sort`. */
const Sort *sort_components(const Terms *terms, const Sort *sort, uint32_t *count);

/* A datatype with one constructor that is better replaced by its fields: it does not have too many,
 * and has so many values that counting them could never refute anything. */
bool sort_is_record(Terms *terms, Sort sort);

static inline const SortInfo *sort_info(const Terms *terms, Sort sort) {
  assert(sort && sort < terms->sorts.size);
  return &terms->sorts.data[sort];
}

static inline SortKind sort_kind(const Terms *terms, Sort sort) {
  return sort_info(terms, sort)->kind;
}

static inline bool sort_is_numeric(Sort sort) {
  return sort == SORT_INT || sort == SORT_REAL;
}

/* Symbols */

/* Each call makes a new symbol, and copies the name and the domain. */
Symbol symbol_new(Terms *terms, SymbolKind kind, const char *name, uint32_t arity,
                  const Sort *domain, Sort range);
void symbol_define(Terms *terms, Symbol symbol, Term body);

static inline const SymbolInfo *symbol_info(const Terms *terms, Symbol symbol) {
  assert(symbol && symbol < terms->symbols.size);
  return &terms->symbols.data[symbol];
}

static inline Symbol constructor_selector(Symbol constructor, uint32_t position) {
  return constructor + 1 + position;
}

/* Terms */

/* The caller has checked the sorts. */
Term term_make(Terms *terms, Op op, Sort sort, uint32_t payload, uint32_t arity, const Term *args);

/* The same term if it exists, and otherwise NO_TERM. */
Term term_find(const Terms *terms, Op op, Sort sort, uint32_t payload, uint32_t arity,
               const Term *args);

/* A leaf with TRAIT_WORDS. Equal values must have equal words. */
Term term_make_words(Terms *terms, Op op, Sort sort, uint32_t count, const uint32_t *words);

/* The operator of `like`, over other arguments of the same sorts. */
Term term_remake(Terms *terms, Term like, const Term *args);

/* A symbol of any kind over its arguments, unrewritten. */
Term term_apply(Terms *terms, Symbol symbol, const Term *args);

/* A term of the sort that sort_tuple gives for the sorts of these. */
Term term_tuple(Terms *terms, Sort sort, const Term *components);

/* Why a witness was made. Tags from WITNESS_NUMBERED up tell several of one origin apart. */
enum { WITNESS_LITERAL, WITNESS_ALIAS, WITNESS_NUMBERED, WITNESS_OF_SLICE = 0xb175 };

/* A constant that is a function of `origin` and `tag`, and that no user can name. */
Term term_witness(Terms *terms, Term origin, uint32_t tag, Sort sort);

/* The terms that a term's value depends on: its arguments, or what a witness was made for. The
 * result moves when a symbol is added. */
const Term *term_origins(const Terms *terms, Term term, uint32_t *count);

/* (_ fmf.card sort bound), for a declared sort and a bound of at least one. The payload is the
 * bound, and the only argument is the sort's first OP_ELEMENT, which is there to name the sort. */
Term term_at_most(Terms *terms, Sort sort, uint32_t bound);

static inline Term term_element(Terms *terms, Sort sort, uint32_t number) {
  return term_make(terms, OP_ELEMENT, sort, number, 0, NULL);
}

static inline Term term_bool(bool value) {
  return value ? TERM_TRUE : TERM_FALSE;
}

static inline const TermInfo *term_info(const Terms *terms, Term term) {
  assert(term && term < terms->nodes.size);
  return &terms->nodes.data[term];
}

static inline Op term_op(const Terms *terms, Term term) {
  return (Op)term_info(terms, term)->op;
}

static inline Sort term_sort(const Terms *terms, Term term) {
  return term_info(terms, term)->sort;
}

static inline uint32_t term_payload(const Terms *terms, Term term) {
  return term_info(terms, term)->payload;
}

static inline uint32_t term_arity(const Terms *terms, Term term) {
  return term_info(terms, term)->arity;
}

static inline const Term *term_args(const Terms *terms, Term term) {
  return term_info(terms, term)->args;
}

static inline Term term_arg(const Terms *terms, Term term, uint32_t position) {
  assert(position < term_arity(terms, term));
  return term_args(terms, term)[position];
}

static inline const uint32_t *term_words(const Terms *terms, Term term) {
  assert(op_has(term_op(terms, term), TRAIT_WORDS));
  return term_info(terms, term)->args;
}

/* Different values of one sort mean different things. */
static inline bool term_is_value(const Terms *terms, Term term) {
  return term_info(terms, term)->traits & TRAIT_VALUE;
}

/* Whether a parameter or variable occurs in it, bound or not. */
static inline bool term_is_open(const Terms *terms, Term term) {
  return term_info(terms, term)->traits & TRAIT_OPEN;
}

/* Whether it is a binder that is known to have no free variable. It is open all the same. */
static inline bool term_is_sentence(const Terms *terms, Term term) {
  return term_info(terms, term)->traits & TERM_SENTENCE;
}

/* For term_make, when it has made a binder. */
void term_note_binder(Terms *terms, Term binder);

static inline bool term_is_constant(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_APPLY && !term_arity(terms, term);
}

static inline uint32_t term_width(const Terms *terms, Term term) {
  return sort_info(terms, term_sort(terms, term))->width;
}

#endif

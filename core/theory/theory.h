/* A theory's descriptor: all that the rest of the core knows about it.
 *
 * A theory is one folder. Its .def file lists its sorts, operators, rules and options for the
 * catalog, and its theory.c has the descriptor. Any pointer here may be NULL, but for the name.
 */
#ifndef DECORUM_THEORY_THEORY_H
#define DECORUM_THEORY_THEORY_H

#include "term/signature.h"
#include "util/budget.h"
#include "util/text.h"

struct Domains;
struct Model;
struct Reader;
struct Writer;

/* One kind of sort. A container, whose sorts have parameters, maps indices to cells; its values are
 * the tables of model/table.h, and it needs neither `size` nor `value`. */
typedef struct SortClass {
  const char *name;   /* NULL if scripts declare each sort */
  const char *phrase; /* in a message: "an integer" */
  TheoryId theory;
  bool element;       /* an element theory owns it; see combine/theory.h */
  bool indexed;       /* it is written (_ name width) */
  uint8_t parameters; /* the index, and then the cell unless that is fixed */
  Sort cell;          /* if fixed; all but finitely many cells then hold its first value */
  bool internal;      /* scripts cannot name it */
  const char *alias;  /* another name */
  /* As domain_size and domain_value. Without `size` the sort is infinite. */
  uint64_t (*size)(struct Domains *domains, Sort sort);
  Term (*value)(struct Domains *domains, Sort sort, uint64_t number);
  /* A raw term for a table with this default, and `count` pairs of an index and its cell. */
  Term (*spell)(Terms *terms, Sort sort, Term default_cell, const Term *entries, size_t count);
  /* For the one class whose values are all functions. Its sorts may have several indices, which
   * become a tuple. This makes the raw term for a lambda, or NO_TERM if the budget stops. */
  Term (*lambda)(Terms *terms, Budget *budget, const Term *variables, uint32_t count, Term body);
} SortClass;

/* For errors. `names` has each between spaces, and a final * matches any rest. */
typedef struct NameHint {
  const char *names;
  const char *text;
} NameHint;

enum {
  /* Its operators leave nothing open, so a model needs no points for them. */
  THEORY_IS_TOTAL = 1,
  /* Its operators can tell two values apart only where they have an index. */
  THEORY_IS_CONTAINER = 2,
  /* Its solver compares the keys of its arguments, so the combiner need not. */
  THEORY_COMPARES_KEYS = 4,
  /* Its operators mean a structure on a sort, such as an order, which its part of a model holds. */
  THEORY_ADDS_STRUCTURE = 8,
};

typedef struct Theory {
  const char *name; /* in reports */
  unsigned flags;

  /* Reading and printing. Each list ends with a zeroed entry. */
  const Signature *signatures;
  const NameHint *missing;   /* what other solvers have and Decorum lacks, with a description */
  const NameHint *spellings; /* other solvers' names, with Decorum's */
  /* For a head that the operator's traits do not describe; false for any other. */
  bool (*print_head)(const Terms *terms, Term term, Text *text);
  /* What scripts write for a term, if the reader has lowered that; otherwise NO_TERM. The result is
   * only for printing. `variables` counts the names that have been made up. */
  Term (*raise)(Terms *terms, Term term, uint32_t *variables);

  /* Rewriting, under the contract of term/rewrite.h: one of its operators; the equality of two
   * different terms of its sorts, not both values; an `ite` over its sorts, or NO_TERM to keep it.
   */
  Term (*rewrite)(Terms *terms, Application application);
  Term (*rewrite_equal)(Terms *terms, Term a, Term b);
  Term (*rewrite_ite)(Terms *terms, Term condition, Term then, Term otherwise);

  const struct TheoryPreprocessor *preprocessor; /* see preprocess/theory.h */
  const struct Semantics *semantics;             /* see model/semantics.h */
  const struct TheorySolver *solver;             /* see combine/theory.h */

  /* Verifying a model. First `equip_model` lends the evaluator what it may not include, such as a
   * search. Evaluation shows a definition only at a few arguments, so `confirm` then gets the
   * defined functions that it called. It returns a reason for `unknown` and the function to blame,
   * or NULL. `memo` starts as NULL, and lasts from check to check until `forget` gets it. */
  void (*equip_model)(struct Model *model);
  const char *(*confirm)(void **memo, Terms *terms, Budget *budget, const IdVec *functions,
                         Symbol *culprit);
  void (*forget)(void *memo);

  /* For the cache. `open_key` is not zero if the theory leaves the value of the application open,
   * and is the same for all that share one table in a model. The other two write its part of a
   * model as fields and read it again; fields that are missing read as zeros. */
  uint64_t (*open_key)(const Terms *terms, Term term);
  void (*store)(struct Writer *writer, struct Model *model);
  void (*load)(struct Reader *reader, struct Model *model);
} Theory;

#define THEORY(id, descriptor) extern const Theory descriptor;
#define SORT_KIND(id, number, class) extern const SortClass class;
#include "catalog/catalog.def"

extern const Theory *const theory_table[THEORY_COUNT];
extern const SortClass *const sort_class_table[KIND_COUNT]; /* NULL for a number that is free */

static inline const Theory *theory_of_op(Op op) {
  return theory_table[op_theory(op)];
}

static inline const SortClass *sort_class(const Terms *terms, Sort sort) {
  return sort_class_table[sort_kind(terms, sort)];
}

static inline TheoryId sort_theory(const Terms *terms, Sort sort) {
  return sort_class(terms, sort)->theory;
}

#endif

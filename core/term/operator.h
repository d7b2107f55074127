/* Operators, and the theory that gives each its meaning.
 *
 * An operator's name is NULL where the payload or a binder supplies the syntax. Unless its row in
 * the catalog says otherwise, it has its SMT-LIB arguments and a payload of zero; associative
 * operators are n-ary, and chains such as (< a b c) arrive as conjunctions.
 */
#ifndef DECORUM_TERM_OPERATOR_H
#define DECORUM_TERM_OPERATOR_H

#include <stdbool.h>

typedef enum TheoryId {
#define THEORY(id, descriptor) THEORY_##id,
#include "catalog/catalog.def"
  THEORY_COUNT,
} TheoryId;

/* All that code outside an operator's theory knows about it. */
enum {
  TRAIT_VALUE = 1 << 0,     /* a value, if all its arguments are */
  TRAIT_OPEN = 1 << 1,      /* stands for a term that substitution supplies */
  TRAIT_CONGRUENT = 1 << 2, /* a function application in the e-graph */
  TRAIT_WORDS = 1 << 3,     /* a leaf that holds data words */
  TRAIT_BINDER = 1 << 4,
  TRAIT_COMMUTATIVE = 1 << 5,
  TRAIT_OBSERVER = 1 << 6, /* is told when the class of its first argument has a label */
  TRAIT_MOVES = 1 << 7,    /* passes on the values of its arguments unchanged */
  /* Of the operators of containers. */
  TRAIT_INDEX_FIRST = 1 << 8, /* its first argument is an index */
  TRAIT_INDEX_SECOND = 1 << 9,
  TRAIT_READ = 1 << 10, /* gives the cell that its other argument has at that index */
  /* Its meaning depends on the size of its sort, or of that sort's index. */
  TRAIT_CONFINES = 1 << 11,
  TRAIT_CONFINES_INDEX = 1 << 12,
  /* How it is written. */
  TRAIT_SYMBOL = 1 << 13,    /* as the symbol that is its payload */
  TRAIT_ASCRIBED = 1 << 14,  /* (as name sort) */
  TRAIT_INDEXED = 1 << 15,   /* (_ name payload) */
  TRAIT_IN_VALUES = 1 << 16, /* its name occurs in printed values */
  /* A binder with no free variable and no constant. It is a value, which stands for its own text,
   * so its body stays raw and has none of its terms in the search. */
  TRAIT_TEMPLATE = 1 << 24,
  TRAIT_LABEL = 1 << 17, /* (! argument name payload); it means its argument */
};

typedef enum Op {
#define OPERATOR(id, number, name, theory, traits) OP_##id = (number),
#include "catalog/catalog.def"
} Op;

/* As large as its largest member, which makes OP_COUNT one more than the largest number. */
union OperatorNumbers {
#define OPERATOR(id, number, name, theory, traits) char op_##id[(number) + 1];
#include "catalog/catalog.def"
};

enum { OP_COUNT = sizeof(union OperatorNumbers) };

typedef struct OperatorInfo {
  const char *name;
  TheoryId theory;
  unsigned traits;
} OperatorInfo;

extern const OperatorInfo operator_table[OP_COUNT];

static inline TheoryId op_theory(Op op) {
  return operator_table[op].theory;
}

static inline bool op_has(Op op, unsigned trait) {
  return operator_table[op].traits & trait;
}

#endif

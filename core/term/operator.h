/* Operators, and the theory that gives each its meaning. */
#ifndef DECORUM_TERM_OPERATOR_H
#define DECORUM_TERM_OPERATOR_H

#include <stdbool.h>

/* In the order of their final checks: elements first, then what is built on them. */
typedef enum TheoryId {
  THEORY_CORE,
  THEORY_ARITH,
  THEORY_BITVEC,
  THEORY_USER,
  THEORY_DATATYPE,
  THEORY_ARRAY,
  THEORY_SET,
  THEORY_BAG,
  THEORY_ORDER,
  THEORY_LATTICE,
  THEORY_BRIDGE,
  THEORY_AXIOM,
  THEORY_COUNT,
} TheoryId;

enum {
  TRAIT_VALUE = 1,     /* a value, if all its arguments are */
  TRAIT_OPEN = 2,      /* stands for a term that substitution supplies */
  TRAIT_CONGRUENT = 4, /* a function application in the e-graph */
  TRAIT_WORDS = 8,     /* a leaf that holds data words */
  TRAIT_BINDER = 16,
};

typedef enum Op {
#define OPERATOR(id, name, theory, traits) OP_##id,
#include "term/operators.def"
#undef OPERATOR
  OP_COUNT,
} Op;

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

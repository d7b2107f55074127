/* The state of the bit-vector theory. */
#ifndef DECORUM_THEORY_BITVEC_INTERNAL_H
#define DECORUM_THEORY_BITVEC_INTERNAL_H

#include "term/bitvec_constant.h"
#include "theory/bitvec/bitvec.h"
#include "theory/bitvec/circuits.h"

/* A product or division that is large enough to be abstracted, whether or not it is. */
typedef struct Operation {
  Op op;
  uint32_t width;
  uint32_t left; /* positions in BitvecTheory.bits */
  uint32_t right;
  uint32_t result;
  uint32_t failures; /* how many candidate models got it wrong */
} Operation;

/* A word is congruent to some integer from `low` to `high`. */
typedef struct Range {
  int64_t low;
  int64_t high;
} Range;

typedef struct BitvecTheory {
  Combiner *combiner;
  Terms *terms;
  Gates *gates;

  IdVec bits;    /* the signals of all words; position zero is unused */
  IdVec word_of; /* by term: the position of its lowest bit, or zero until it is blasted */

  VEC(Range) ranges;
  IdVec range_of; /* by sum or `ite`: its place in `ranges`, from 1, if it has one */

  VEC(Operation) operations;
  VEC(Operation) abstractions; /* those whose result is still a fresh word; all three are encoded */
  uint64_t eager_cells;

  IdVec shared;      /* nodes */
  IdVec values;      /* by shared node: its value at the last final check */
  IdVec anchors;     /* by root: the member with bits whose value the class has, if there is one */
  IdVec deferred;    /* equalities that had no circuit at the last final check, or are newer */
  IdVec placeholder; /* by deferred equality: its literal, until it gets its circuit */
} BitvecTheory;

static inline bool is_blasted(const BitvecTheory *bitvec, Term term) {
  return ids_get(&bitvec->word_of, term);
}

static inline uint32_t position_of(const BitvecTheory *bitvec, Term term) {
  assert(is_blasted(bitvec, term));
  return bitvec->word_of.data[term];
}

/* Moves when a word is added. */
static inline Signal *word_at(const BitvecTheory *bitvec, uint32_t position) {
  assert(position && position < bitvec->bits.size);
  return bitvec->bits.data + position;
}

static inline Signal *bits_of(const BitvecTheory *bitvec, Term term) {
  return word_at(bitvec, position_of(bitvec, term));
}

/* Whether the theory sees a term of its sort as a variable. */
static inline bool is_bitvec_leaf(const Terms *terms, Term term) {
  const Op op = term_op(terms, term);
  return op != OP_ITE && op_theory(op) != THEORY_BITVEC;
}

/* word.c */

/* The position of a new word of zeros. */
uint32_t word_new(BitvecTheory *bitvec, uint32_t width);
uint32_t word_of_inputs(BitvecTheory *bitvec, uint32_t width);
uint32_t word_of_value(BitvecTheory *bitvec, Term value);

/* Under a full assignment. */
Term word_value(BitvecTheory *bitvec, uint32_t position, uint32_t width);

/* blast.c. Where the budget runs out these return false and NO_SIGNAL, and can be called again. */

bool blast_term(BitvecTheory *bitvec, Term term);
Signal blast_atom(BitvecTheory *bitvec, Term atom);

/* For a monomial with a negative coefficient, its negation. Otherwise NO_TERM. */
Term subtrahend_of(Terms *terms, Term monomial);

/* range.c: replaces the high bits of a term that has just been blasted, where its range allows. */
void narrow_to_range(BitvecTheory *bitvec, Term term);

/* abstract.c */

/* The position of the result of an operator that circuit_binary knows: exact, or an abstraction. */
uint32_t blast_binary(BitvecTheory *bitvec, Op op, uint32_t left, uint32_t right, uint32_t width);

/* Adds clauses against each abstraction that the assignment gets wrong. True if there was one. */
bool refine_abstractions(BitvecTheory *bitvec);

/* shared.c */

bool should_defer(const BitvecTheory *bitvec, Term atom);
Lit defer_equality(BitvecTheory *bitvec, Term atom);

/* Gives each shared node a value, or gives circuits to equalities that the values contradict. */
void arrange_shared_terms(BitvecTheory *bitvec);

#endif

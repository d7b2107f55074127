/* Products and divisions on demand, after Niemetz, Preiner and Zohar, "Scalable bit-blasting with
 * abstractions". A wrong candidate first brings in lemmas of linear size, then the result for its
 * own operands, and only after several more the quadratic circuit. */
#include "theory/bitvec/internal.h"

/* The least value of bitvec_small_cells ensures that an abstraction has so many. */
enum { EXACT_LOW_BITS = 3 };

/* A cell is a bit of one operand meeting a bit of the other. */
static uint64_t cell_count(const BitvecTheory *bitvec, Op op, uint32_t left, uint32_t right,
                           uint32_t width) {
  if (op != OP_BV_MUL && op != OP_BV_UDIV && op != OP_BV_UREM)
    return 0;
  const uint64_t in_left = circuit_unknown_bits(bitvec->gates, word_at(bitvec, left), width);
  const uint64_t in_right = circuit_unknown_bits(bitvec->gates, word_at(bitvec, right), width);
  return in_left * in_right;
}

static uint32_t blast_exactly(BitvecTheory *bitvec, Op op, uint32_t left, uint32_t right,
                              uint32_t width) {
  const uint32_t result = word_new(bitvec, width);
  circuit_binary(bitvec->gates, op, word_at(bitvec, result), word_at(bitvec, left),
                 word_at(bitvec, right), width);
  return result;
}

static bool encode_word(BitvecTheory *bitvec, uint32_t position, uint32_t width) {
  for (uint32_t i = 0; i < width; i++)
    if (!gate_encode(bitvec->gates, word_at(bitvec, position)[i]))
      return false;
  return true;
}

/* A circuit that the budget cut short is meaningless, so no clause is added once it has run out. */
static void imply_property(BitvecTheory *bitvec, Signal premise, Signal conclusion) {
  const Lit clause[] = {gate_encode(bitvec->gates, signal_not(premise)),
                        gate_encode(bitvec->gates, conclusion)};
  if (!bitvec->gates->budget->stopped)
    add_clause(bitvec->combiner, RULE_BITVEC_PROPERTY, clause, 2);
}

static void imply_equal(BitvecTheory *bitvec, Rule rule, Signal premise, uint32_t a, uint32_t b,
                        uint32_t width) {
  Gates *gates = bitvec->gates;
  const Lit unless = gate_encode(gates, signal_not(premise));
  for (uint32_t i = 0; i < width; i++) {
    const Lit left = gate_encode(gates, word_at(bitvec, a)[i]);
    const Lit right = gate_encode(gates, word_at(bitvec, b)[i]);
    if (gates->budget->stopped)
      return;
    add_clause(bitvec->combiner, RULE_BITVEC_CONVERSE, (Lit[]){unless, lit_not(left), right}, 3);
    add_clause(bitvec->combiner, rule, (Lit[]){unless, left, lit_not(right)}, 3);
  }
}

static Signal words_equal(BitvecTheory *bitvec, uint32_t a, uint32_t b, uint32_t width) {
  return circuit_equal(bitvec->gates, word_at(bitvec, a), word_at(bitvec, b), width);
}

static Signal word_less(BitvecTheory *bitvec, uint32_t a, uint32_t b, uint32_t width) {
  return circuit_less(bitvec->gates, word_at(bitvec, a), word_at(bitvec, b), width, false);
}

static uint32_t small_word(BitvecTheory *bitvec, uint32_t width, uint64_t number) {
  return word_of_value(bitvec, term_bitvec_from_uint(bitvec->terms, width, number));
}

/* Makes the result exact where the right operand is this constant word. */
static void add_case_lemma(BitvecTheory *bitvec, Operation at, uint32_t constant) {
  const Signal is_case = words_equal(bitvec, at.right, constant, at.width);
  const uint32_t exact = blast_exactly(bitvec, at.op, at.left, constant, at.width);
  imply_equal(bitvec, RULE_BITVEC_PROPERTY, is_case, at.result, exact, at.width);
}

static void add_product_properties(BitvecTheory *bitvec, Operation at) {
  for (int side = 0; side < 2; side++) {
    add_case_lemma(bitvec, at, small_word(bitvec, at.width, 0));
    add_case_lemma(bitvec, at, small_word(bitvec, at.width, 1));
    SWAP(uint32_t, at.left, at.right);
  }
  const uint32_t low = blast_exactly(bitvec, OP_BV_MUL, at.left, at.right, EXACT_LOW_BITS);
  imply_equal(bitvec, RULE_BITVEC_PROPERTY, SIGNAL_TRUE, at.result, low, EXACT_LOW_BITS);
}

static void add_division_properties(BitvecTheory *bitvec, Operation at) {
  const uint32_t width = at.width;
  const uint32_t zero = small_word(bitvec, width, 0);
  const uint32_t ones = word_new(bitvec, width);
  circuit_fill(word_at(bitvec, ones), SIGNAL_TRUE, width);
  const Signal by_zero = words_equal(bitvec, at.right, zero, width);
  const Signal by_one = words_equal(bitvec, at.right, small_word(bitvec, width, 1), width);
  const Signal too_small = word_less(bitvec, at.left, at.right, width);
  const bool quotient = at.op == OP_BV_UDIV;
  imply_equal(bitvec, RULE_BITVEC_PROPERTY, by_zero, at.result, quotient ? ones : at.left, width);
  imply_equal(bitvec, RULE_BITVEC_PROPERTY, by_one, at.result, quotient ? at.left : zero, width);
  imply_equal(bitvec, RULE_BITVEC_PROPERTY, too_small, at.result, quotient ? zero : at.left, width);
  imply_property(bitvec, word_less(bitvec, at.left, at.result, width), by_zero);
  if (quotient)
    imply_property(bitvec, words_equal(bitvec, at.result, zero, width), too_small);
  else
    imply_property(bitvec, signal_not(by_zero), word_less(bitvec, at.result, at.right, width));
}

static void add_value_lemma(BitvecTheory *bitvec, Operation at, const Term *operands, Term result) {
  const Signal left = words_equal(bitvec, at.left, word_of_value(bitvec, operands[0]), at.width);
  const Signal right = words_equal(bitvec, at.right, word_of_value(bitvec, operands[1]), at.width);
  const Signal both = gate_and(bitvec->gates, left, right);
  imply_equal(bitvec, RULE_BITVEC_VALUE, both, at.result, word_of_value(bitvec, result), at.width);
}

/* True if the abstraction is exact now. */
static bool refine(BitvecTheory *bitvec, Operation at, const Term *operands, Term expected) {
  if (at.failures > at.width / bitvec->terms->options->bitvec_bits_per_refinement) {
    const uint32_t exact = blast_exactly(bitvec, at.op, at.left, at.right, at.width);
    imply_equal(bitvec, RULE_BITVEC_OPERATOR, SIGNAL_TRUE, at.result, exact, at.width);
    return !bitvec->gates->budget->stopped;
  }
  if (!at.failures)
    (at.op == OP_BV_MUL ? add_product_properties : add_division_properties)(bitvec, at);
  add_value_lemma(bitvec, at, operands, expected);
  return false;
}

bool refine_abstractions(BitvecTheory *bitvec) {
  bool refined = false;
  uint32_t kept = 0;
  vec_each (at, bitvec->abstractions) {
    const Term operands[] = {word_value(bitvec, at->left, at->width),
                             word_value(bitvec, at->right, at->width)};
    const Sort sort = term_sort(bitvec->terms, operands[0]);
    const Term expected = rewrite(bitvec->terms, (Application){at->op, sort, 0, 2, operands});
    if (expected != word_value(bitvec, at->result, at->width)) {
      refined = true;
      TRACE(bitvec->terms->options, BITVEC, "refining an abstraction of %u bits", at->width);
      if (refine(bitvec, *at, operands, expected))
        continue;
      at->failures++;
    }
    bitvec->abstractions.data[kept++] = *at;
  }
  bitvec->abstractions.size = kept;
  return refined;
}

static void imply_congruence(BitvecTheory *bitvec, Operation a, Operation b) {
  const Signal left = words_equal(bitvec, a.left, b.left, a.width);
  const Signal both = gate_and(bitvec->gates, left, words_equal(bitvec, a.right, b.right, a.width));
  if (both != SIGNAL_FALSE)
    imply_equal(bitvec, RULE_BITVEC_CONGRUENCE, both, a.result, b.result, a.width);
}

/* That equal operands give equal results takes a SAT engine exponential time to see. */
static void relate_to_latest(BitvecTheory *bitvec, Operation next) {
  const uint32_t count = bitvec->operations.size;
  for (uint32_t i = count - MIN(count, bitvec->terms->options->bitvec_congruences); i < count;
       i++) {
    Operation earlier = bitvec->operations.data[i];
    if (earlier.op != next.op || earlier.width != next.width)
      continue;
    imply_congruence(bitvec, earlier, next);
    SWAP(uint32_t, earlier.left, earlier.right);
    if (next.op == OP_BV_MUL)
      imply_congruence(bitvec, earlier, next);
  }
  vec_push(bitvec->operations, next);
}

static uint32_t abstract(BitvecTheory *bitvec, Operation operation) {
  const uint32_t width = operation.width;
  operation.result = word_of_inputs(bitvec, width);
  if (encode_word(bitvec, operation.left, width) && encode_word(bitvec, operation.right, width) &&
      encode_word(bitvec, operation.result, width) && !bitvec->gates->budget->stopped)
    vec_push(bitvec->abstractions, operation);
  return operation.result;
}

/* A circuit finds models sooner than an abstraction, so the first of middle size get theirs. */
uint32_t blast_binary(BitvecTheory *bitvec, Op op, uint32_t left, uint32_t right, uint32_t width) {
  const uint64_t cells = cell_count(bitvec, op, left, right, width);
  const Options *options = bitvec->terms->options;
  if (cells < options->bitvec_small_cells)
    return blast_exactly(bitvec, op, left, right, width);
  Operation operation = {.op = op, .width = width, .left = left, .right = right};
  if (!options->bitvec_abstract ||
      (cells < options->bitvec_large_cells && bitvec->eager_cells < options->bitvec_eager_cells)) {
    bitvec->eager_cells += cells;
    operation.result = blast_exactly(bitvec, op, left, right, width);
  } else {
    operation.result = abstract(bitvec, operation);
  }
  if (!bitvec->gates->budget->stopped)
    relate_to_latest(bitvec, operation);
  return operation.result;
}

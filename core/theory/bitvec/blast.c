/* From terms in normal form to words of signals. */
#include "theory/bitvec/internal.h"

#include "term/walk.h"
#include "theory/bitvec/rewrite/build.h"

/* A term's result is the position of its bits. */
typedef struct Blaster {
  Rebuilder rebuilder;
  BitvecTheory *bitvec;
} Blaster;

/* A shared leaf starts with the phases of the value that it had in the last candidate model. */
static uint32_t blast_leaf(BitvecTheory *bitvec, Term leaf) {
  const uint32_t width = term_width(bitvec->terms, leaf);
  const uint32_t position = word_of_inputs(bitvec, width);
  const Term value = ids_get(&bitvec->values, egraph_node(combiner_egraph(bitvec->combiner), leaf));
  for (uint32_t i = 0; value && !bitvec->gates->budget->stopped && i < width; i++) {
    Gate *input = gate_of(bitvec->gates, word_at(bitvec, position)[i]);
    input->value = term_bitvec_bit(bitvec->terms, value, i);
    input->has_phase = true;
  }
  return position;
}

static void concatenate(const BitvecTheory *bitvec, const TermInfo *info, Signal *out) {
  for (uint32_t i = info->arity; i--;) {
    const uint32_t width = term_width(bitvec->terms, info->args[i]);
    memcpy(out, bits_of(bitvec, info->args[i]), width * sizeof *out);
    out += width;
  }
}

static void combine_bitwise(BitvecTheory *bitvec, const TermInfo *info, Signal *out,
                            uint32_t width) {
  Signal (*combine)(Gates *, Signal, Signal) = gate_xor;
  if (info->op != OP_BV_XOR)
    combine = info->op == OP_BV_AND ? gate_and : gate_or;
  memcpy(out, bits_of(bitvec, info->args[0]), width * sizeof *out);
  for (uint32_t i = 1; i < info->arity && !budget_spend(bitvec->gates->budget, width); i++) {
    const Signal *operand = bits_of(bitvec, info->args[i]);
    for (uint32_t bit = 0; bit < width; bit++)
      out[bit] = combine(bitvec->gates, out[bit], operand[bit]);
  }
}

Term subtrahend_of(Terms *terms, Term monomial) {
  if (term_op(terms, monomial) != OP_BV_MUL)
    return NO_TERM;
  const Term *args = term_args(terms, monomial);
  if (!term_is_value(terms, args[0]) ||
      !term_bitvec_bit(terms, args[0], term_width(terms, monomial) - 1))
    return NO_TERM;
  const Term magnitude = bv_negate(terms, args[0]);
  if (bv_is_one(terms, magnitude))
    return args[1];
  return bv_keep_binary(terms, OP_BV_MUL, term_sort(terms, monomial), magnitude, args[1]);
}

/* In the order of the monomials, so that sums with the same beginning share their adders. Only a
 * subtraction waits for something to subtract from. */
static void sum(BitvecTheory *bitvec, const TermInfo *info, Signal *out, uint32_t width) {
  uint32_t first = 0;
  while (first < info->arity - 1 && subtrahend_of(bitvec->terms, info->args[first]))
    first++;
  for (uint32_t i = 0; i < info->arity && !budget_spend(bitvec->gates->budget, width); i++) {
    const Term monomial = info->args[i ? i - (i <= first) : first];
    const Term subtrahend = subtrahend_of(bitvec->terms, monomial);
    if (subtrahend)
      circuit_subtract(bitvec->gates, out, bits_of(bitvec, subtrahend), width);
    else
      circuit_add(bitvec->gates, out, bits_of(bitvec, monomial), width);
  }
}

static uint32_t blast_chain(BitvecTheory *bitvec, const TermInfo *info, uint32_t width) {
  uint32_t result = position_of(bitvec, info->args[0]);
  for (uint32_t i = 1; i < info->arity; i++)
    result = blast_binary(bitvec, info->op, result, position_of(bitvec, info->args[i]), width);
  return result;
}

static uint32_t blast_by_bits(BitvecTheory *bitvec, const TermInfo *info, uint32_t width) {
  const uint32_t position = word_new(bitvec, width);
  Signal *out = word_at(bitvec, position);
  if (info->op == OP_CONCAT) {
    concatenate(bitvec, info, out);
  } else if (info->op == OP_BV_ADD) {
    sum(bitvec, info, out, width);
  } else if (info->op == OP_BV_NOT) {
    for (uint32_t i = 0; i < width; i++)
      out[i] = signal_not(bits_of(bitvec, info->args[0])[i]);
  } else if (info->op == OP_SIGN_EXTEND) {
    for (uint32_t i = 0; i < width; i++)
      out[i] = bits_of(bitvec, info->args[0])[MIN(i, width - info->payload - 1)];
  } else {
    assert(info->op == OP_BV_AND || info->op == OP_BV_OR || info->op == OP_BV_XOR);
    combine_bitwise(bitvec, info, out, width);
  }
  return position;
}

static uint32_t blast_ite(BitvecTheory *bitvec, Rebuilder *rebuilder, const Term *args,
                          uint32_t width) {
  const Lit lit = combiner_literal(bitvec->combiner, args[0]);
  if (bitvec->gates->budget->stopped)
    return 0;
  const Signal condition = gate_from_literal(bitvec->gates, lit);
  if (signal_is_constant(condition))
    return rebuild_need(rebuilder, args[condition == SIGNAL_TRUE ? 1 : 2]);
  if (!rebuild_all(rebuilder, args + 1, 2))
    return 0;
  const uint32_t position = word_new(bitvec, width);
  const Signal *then = bits_of(bitvec, args[1]);
  const Signal *otherwise = bits_of(bitvec, args[2]);
  for (uint32_t i = 0; i < width; i++)
    word_at(bitvec, position)[i] = gate_ite(bitvec->gates, condition, then[i], otherwise[i]);
  return position;
}

static bool require_operands(Rebuilder *rebuilder, const TermInfo *info) {
  bool ready = true;
  for (uint32_t i = info->arity; i--;) {
    const Term subtrahend =
        info->op == OP_BV_ADD ? subtrahend_of(rebuilder->terms, info->args[i]) : NO_TERM;
    ready &= rebuild_need(rebuilder, subtrahend ? subtrahend : info->args[i]) != 0;
  }
  return ready;
}

/* The position of the term's bits, or zero if other terms must be blasted first. */
static uint32_t try_blast(BitvecTheory *bitvec, Rebuilder *rebuilder, Term term) {
  const TermInfo info = *term_info(bitvec->terms, term);
  const uint32_t width = term_width(bitvec->terms, term);
  if (is_bitvec_leaf(bitvec->terms, term))
    return blast_leaf(bitvec, term);
  if (info.op == OP_ITE)
    return blast_ite(bitvec, rebuilder, info.args, width);
  if (!require_operands(rebuilder, &info))
    return 0;
  switch (info.op) {
  case OP_BV_CONSTANT:
    return word_of_value(bitvec, term);
  case OP_EXTRACT:
    return position_of(bitvec, info.args[0]) + info.payload;
  case OP_BV_MUL:
  case OP_BV_UDIV:
  case OP_BV_UREM:
  case OP_BV_SHL:
  case OP_BV_LSHR:
  case OP_BV_ASHR:
    return blast_chain(bitvec, &info, width);
  default:
    return blast_by_bits(bitvec, &info, width);
  }
}

static uint32_t blast_step(Rebuilder *rebuilder, Term term) {
  BitvecTheory *bitvec = ((Blaster *)rebuilder)->bitvec;
  const uint32_t position = try_blast(bitvec, rebuilder, term);
  rebuilder->failed =
      budget_spend(bitvec->gates->budget, position ? term_width(bitvec->terms, term) : 1);
  return rebuilder->failed ? 0 : position;
}

static uint32_t known_position(Rebuilder *rebuilder, Term term) {
  return ids_get(&((Blaster *)rebuilder)->bitvec->word_of, term);
}

static void record_position(Rebuilder *rebuilder, Term term, uint32_t position) {
  BitvecTheory *bitvec = ((Blaster *)rebuilder)->bitvec;
  ids_set(&bitvec->word_of, term, position);
  narrow_to_range(bitvec, term);
}

/* The condition of an `ite` may lead back here, so each call has its own rebuilder. */
bool blast_term(BitvecTheory *bitvec, Term term) {
  Blaster blaster = {{bitvec->terms, .step = blast_step, known_position, record_position}, bitvec};
  const bool blasted = rebuild(&blaster.rebuilder, term);
  rebuilder_free(&blaster.rebuilder);
  return blasted;
}

static Signal blast_offset_equality(BitvecTheory *bitvec, Term sum, Term other) {
  const Term *args = term_args(bitvec->terms, sum);
  if (!blast_term(bitvec, args[0]) || !blast_term(bitvec, args[1]) || !blast_term(bitvec, other))
    return NO_SIGNAL;
  return circuit_offset_equal(bitvec->gates, bits_of(bitvec, args[0]), bits_of(bitvec, args[1]),
                              bits_of(bitvec, other), term_width(bitvec->terms, sum));
}

static Signal compare_sides(BitvecTheory *bitvec, Term atom) {
  const TermInfo info = *term_info(bitvec->terms, atom);
  for (int side = 0;
       side < 2 && info.op == OP_EQ && bitvec->terms->options->bitvec_offset_equalities; side++)
    if (bv_is_offset(bitvec->terms, info.args[side]) && !is_blasted(bitvec, info.args[side]))
      return blast_offset_equality(bitvec, info.args[side], info.args[!side]);
  if (!blast_term(bitvec, info.args[0]) || !blast_term(bitvec, info.args[1]))
    return NO_SIGNAL;
  const uint32_t width = term_width(bitvec->terms, info.args[0]);
  const Signal *a = bits_of(bitvec, info.args[0]);
  const Signal *b = bits_of(bitvec, info.args[1]);
  if (info.op == OP_EQ)
    return circuit_equal(bitvec->gates, a, b, width);
  assert(info.op == OP_BV_ULT || info.op == OP_BV_SLT);
  return circuit_less(bitvec->gates, a, b, width, info.op == OP_BV_SLT);
}

Signal blast_atom(BitvecTheory *bitvec, Term atom) {
  const Signal signal = compare_sides(bitvec, atom);
  return bitvec->gates->budget->stopped ? NO_SIGNAL : signal;
}

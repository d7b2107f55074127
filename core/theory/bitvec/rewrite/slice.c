/* Operators that only move bits. */
#include "theory/bitvec/rewrite/build.h"

/* How many terms one extraction may look into. */
enum { EXTRACT_STEPS = 16 };

static Term extract(Terms *terms, Term term, uint32_t low, uint32_t width, unsigned *steps);

static Term keep_extract(Terms *terms, Term term, uint32_t low, uint32_t width) {
  if (width == term_width(terms, term))
    return term;
  return term_make(terms, OP_EXTRACT, sort_bitvec(terms, width), low, 1, &term);
}

static Term extract_from_concat(Terms *terms, Term concat, uint32_t low, uint32_t width,
                                unsigned *steps) {
  IdVec pieces = {0};
  uint32_t end = term_width(terms, concat);
  for (uint32_t i = 0; end > low; i++) {
    const Term piece = term_arg(terms, concat, i);
    const uint32_t start = end - term_width(terms, piece);
    const uint32_t from = MAX(start, low);
    const uint32_t to = MIN(end, low + width);
    if (from < to) {
      const Term slice = extract(terms, piece, from - start, to - from, steps);
      vec_push(pieces, slice);
    }
    end = start;
  }
  const Term result = bv_concat_all(terms, pieces.data, pieces.size);
  vec_free(pieces);
  return result;
}

static Term extract_from_extension(Terms *terms, Term inner, uint32_t low, uint32_t width,
                                   unsigned *steps) {
  const uint32_t inner_width = term_width(terms, inner);
  const uint32_t from = MIN(low, inner_width - 1);
  const uint32_t kept = MIN(width, inner_width - from);
  return bv_sign_extend(terms, extract(terms, inner, from, kept, steps), width - kept);
}

static Term extract(Terms *terms, Term term, uint32_t low, uint32_t width, unsigned *steps) {
  if (width == term_width(terms, term))
    return term;
  if (term_is_value(terms, term))
    return bv_fold_extract(terms, term, low, width);
  if (!*steps)
    return keep_extract(terms, term, low, width);
  --*steps;
  const Term *args = term_args(terms, term);
  switch (term_op(terms, term)) {
  case OP_EXTRACT:
    return extract(terms, args[0], term_payload(terms, term) + low, width, steps);
  case OP_CONCAT:
    return extract_from_concat(terms, term, low, width, steps);
  case OP_SIGN_EXTEND:
    return extract_from_extension(terms, args[0], low, width, steps);
  case OP_BV_NOT:
    return bv_not(terms, extract(terms, args[0], low, width, steps));
  case OP_ITE:
    if (!term_is_value(terms, args[1]) || !term_is_value(terms, args[2]))
      break;
    return term_ite(terms, args[0], bv_fold_extract(terms, args[1], low, width),
                    bv_fold_extract(terms, args[2], low, width));
  default:
    break;
  }
  return keep_extract(terms, term, low, width);
}

Term bv_extract(Terms *terms, Term term, uint32_t low, uint32_t width) {
  assert(width && low + width <= term_width(terms, term));
  unsigned steps = EXTRACT_STEPS;
  return extract(terms, term, low, width, &steps);
}

/* The one term that two neighbouring pieces make, or NO_TERM. */
static Term join(Terms *terms, Term high, Term low) {
  if (term_is_value(terms, high) && term_is_value(terms, low))
    return bv_fold(terms, OP_CONCAT, high, low);
  if (term_op(terms, high) != OP_EXTRACT || term_op(terms, low) != OP_EXTRACT)
    return NO_TERM;
  const Term whole = term_arg(terms, low, 0);
  const uint32_t start = term_payload(terms, low);
  if (term_arg(terms, high, 0) != whole ||
      term_payload(terms, high) != start + term_width(terms, low))
    return NO_TERM;
  return keep_extract(terms, whole, start, term_width(terms, high) + term_width(terms, low));
}

static void append_piece(Terms *terms, IdVec *pieces, Term piece) {
  const Term joined = pieces->size ? join(terms, vec_top(*pieces), piece) : NO_TERM;
  if (joined)
    vec_top(*pieces) = joined;
  else
    vec_push(*pieces, piece);
}

Term bv_concat_all(Terms *terms, const Term *pieces, uint32_t count) {
  assert(count);
  if (count == 1)
    return pieces[0];
  IdVec flat = {0};
  uint32_t width = 0;
  for (uint32_t i = 0; i < count; i++) {
    const TermInfo piece = *term_info(terms, pieces[i]);
    width += term_width(terms, pieces[i]);
    if (piece.op != OP_CONCAT || piece.arity > BV_FLATTEN_LIMIT)
      append_piece(terms, &flat, pieces[i]);
    else
      for (uint32_t j = 0; j < piece.arity; j++)
        append_piece(terms, &flat, piece.args[j]);
  }
  return bv_keep_all(terms, OP_CONCAT, sort_bitvec(terms, width), &flat);
}

Term bv_concat(Terms *terms, Term high, Term low) {
  return bv_concat_all(terms, (Term[]){high, low}, 2);
}

Term bv_zero_extend(Terms *terms, Term term, uint32_t extra) {
  return extra ? bv_concat(terms, bv_zero(terms, extra), term) : term;
}

Term bv_sign_extend(Terms *terms, Term term, uint32_t extra) {
  if (!extra)
    return term;
  if (term_op(terms, term) == OP_SIGN_EXTEND) {
    extra += term_payload(terms, term);
    term = term_arg(terms, term, 0);
  }
  const Term top = term_op(terms, term) == OP_CONCAT ? term_arg(terms, term, 0) : term;
  if (term_is_value(terms, top)) {
    const bool negative = term_bitvec_bit(terms, top, term_width(terms, top) - 1);
    return bv_concat(terms, negative ? bv_ones(terms, extra) : bv_zero(terms, extra), term);
  }
  const Sort sort = sort_bitvec(terms, term_width(terms, term) + extra);
  return term_make(terms, OP_SIGN_EXTEND, sort, extra, 1, &term);
}

Term bv_repeat(Terms *terms, Term term, uint32_t times) {
  if (term_width(terms, term) == 1)
    return bv_sign_extend(terms, term, times - 1);
  Term result = term;
  for (int bit = 30 - __builtin_clz(times); bit >= 0; bit--)
    result = bv_concat_all(terms, (Term[]){result, result, term}, 2 + (times >> bit & 1));
  return result;
}

Term bv_rotate_left(Terms *terms, Term term, uint32_t amount) {
  const uint32_t width = term_width(terms, term);
  amount %= width;
  if (!amount)
    return term;
  const Term high = bv_extract(terms, term, 0, width - amount);
  return bv_concat(terms, high, bv_extract(terms, term, width - amount, amount));
}

Term bv_shift_by(Terms *terms, Op op, Term term, uint32_t amount) {
  const uint32_t width = term_width(terms, term);
  if (op == OP_BV_ASHR) {
    amount = MIN(amount, width - 1);
    return bv_sign_extend(terms, bv_extract(terms, term, amount, width - amount), amount);
  }
  if (amount >= width)
    return bv_zero(terms, width);
  if (op == OP_BV_LSHR)
    return bv_zero_extend(terms, bv_extract(terms, term, amount, width - amount), amount);
  if (!amount)
    return term;
  const Term kept = bv_extract(terms, term, 0, width - amount);
  return bv_concat(terms, kept, bv_zero(terms, amount));
}

Term bv_shift(Terms *terms, Op op, Term term, Term amount) {
  const uint32_t width = term_width(terms, term);
  if (term_is_value(terms, amount)) {
    const bool huge = term_payload(terms, amount) > 1;
    return bv_shift_by(terms, op, term,
                       huge ? width : (uint32_t)term_bitvec_to_uint(terms, amount));
  }
  if (bv_is_zero(terms, term) || (op == OP_BV_ASHR && (width == 1 || bv_is_ones(terms, term))))
    return term;
  if (op == OP_BV_LSHR && term == amount)
    return bv_zero(terms, width);
  if (width == 1)
    return bv_bitwise(terms, OP_BV_AND, (Term[]){term, bv_not(terms, amount)}, 2);
  return bv_keep_binary(terms, op, term_sort(terms, term), term, amount);
}

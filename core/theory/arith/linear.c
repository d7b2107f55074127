#include "theory/arith/linear.h"

enum { INSERTION_SORT_LIMIT = 32 };

void linear_free(Linear *linear) {
  vec_each (monomial, linear->monomials)
    rational_free(&monomial->coefficient);
  vec_free(linear->monomials);
  rational_free(&linear->constant);
}

void linear_push(Linear *linear, Term leaf, const Rational *coefficient) {
  const Monomial monomial = {leaf, rational_copy(coefficient)};
  vec_push(linear->monomials, monomial);
}

void linear_push_multiples(Linear *result, const Linear *linear, const Rational *factor) {
  vec_each (monomial, linear->monomials) {
    linear_push(result, monomial->leaf, factor);
    Rational *coefficient = &vec_top(result->monomials).coefficient;
    rational_mul(coefficient, coefficient, &monomial->coefficient);
  }
}

static bool is_multiple(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_MUL && term_is_numeral(terms, term_arg(terms, term, 0));
}

bool term_is_linear_compound(const Terms *terms, Term term) {
  const Op op = term_op(terms, term);
  return op == OP_NUMERAL || op == OP_ADD || op == OP_TO_REAL || is_multiple(terms, term);
}

static void add_summand(Linear *linear, const Terms *terms, Term term, const Rational *factor) {
  Monomial monomial = {term, RATIONAL_ZERO};
  if (term_is_numeral(terms, term)) {
    term_numeral_value(terms, term, &monomial.coefficient);
    rational_add_product(&linear->constant, &monomial.coefficient, factor);
    rational_free(&monomial.coefficient);
    return;
  }
  if (is_multiple(terms, term)) {
    term_numeral_value(terms, term_arg(terms, term, 0), &monomial.coefficient);
    rational_mul(&monomial.coefficient, &monomial.coefficient, factor);
    monomial.leaf = term_arg(terms, term, 1);
  } else {
    rational_set(&monomial.coefficient, factor);
  }
  if (term_op(terms, monomial.leaf) == OP_TO_REAL)
    monomial.leaf = term_arg(terms, monomial.leaf, 0);
  vec_push(linear->monomials, monomial);
}

void linear_add(Linear *linear, const Terms *terms, Term term, const Rational *factor,
                uint32_t limit) {
  const TermInfo *info = term_info(terms, term);
  if (info->op != OP_ADD || info->arity > limit) {
    add_summand(linear, terms, term, factor);
    return;
  }
  for (uint32_t i = 0; i < info->arity; i++)
    add_summand(linear, terms, info->args[i], factor);
}

Linear linear_difference(const Terms *terms, Term a, Term b, uint32_t limit) {
  Linear linear = {0};
  linear_add(&linear, terms, a, &RATIONAL_ONE, limit);
  if (b)
    linear_add(&linear, terms, b, &RATIONAL_MINUS_ONE, limit);
  return linear;
}

static int compare_leaves(const void *a, const void *b) {
  return COMPARE(((const Monomial *)a)->leaf, ((const Monomial *)b)->leaf);
}

static void sort_monomials(Monomial *monomials, uint32_t count) {
  if (count > INSERTION_SORT_LIMIT) {
    qsort(monomials, count, sizeof *monomials, compare_leaves);
    return;
  }
  for (uint32_t i = 1; i < count; i++)
    for (uint32_t j = i; j && monomials[j - 1].leaf > monomials[j].leaf; j--)
      SWAP(Monomial, monomials[j - 1], monomials[j]);
}

void linear_tidy(Linear *linear) {
  Monomial *monomials = linear->monomials.data;
  const uint32_t count = linear->monomials.size;
  sort_monomials(monomials, count);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count;) {
    Monomial total = monomials[i++];
    for (; i < count && monomials[i].leaf == total.leaf; i++) {
      rational_add(&total.coefficient, &total.coefficient, &monomials[i].coefficient);
      rational_free(&monomials[i].coefficient);
    }
    if (!rational_is_zero(&total.coefficient))
      monomials[kept++] = total;
  }
  linear->monomials.size = kept;
}

/* `sums` is a binary heap, with the largest leaf on top. */
static void heap_push(Linear *sums, Monomial sum) {
  vec_push(sums->monomials, sum);
  Monomial *heap = sums->monomials.data;
  for (uint32_t i = sums->monomials.size - 1; i && heap[(i - 1) / 2].leaf < heap[i].leaf;
       i = (i - 1) / 2)
    SWAP(Monomial, heap[(i - 1) / 2], heap[i]);
}

static Monomial heap_pop(Linear *sums) {
  Monomial *heap = sums->monomials.data;
  const Monomial top = heap[0];
  const uint32_t size = --sums->monomials.size;
  heap[0] = heap[size];
  for (uint32_t i = 0, child = 1; child < size; i = child, child = 2 * i + 1) {
    child += child + 1 < size && heap[child + 1].leaf > heap[child].leaf;
    if (heap[child].leaf <= heap[i].leaf)
      break;
    SWAP(Monomial, heap[child], heap[i]);
  }
  return top;
}

static void take_sums(Linear *linear, const Terms *terms, uint32_t from, Linear *sums) {
  uint32_t kept = from;
  for (uint32_t i = from; i < linear->monomials.size; i++) {
    const Monomial monomial = linear->monomials.data[i];
    if (term_op(terms, monomial.leaf) == OP_ADD)
      heap_push(sums, monomial);
    else
      linear->monomials.data[kept++] = monomial;
  }
  linear->monomials.size = kept;
}

/* A sum's id exceeds those inside it, so the largest one has its whole coefficient by now. */
uint64_t linear_expand(Linear *linear, const Terms *terms) {
  uint64_t summands = 0;
  Linear sums = {0};
  take_sums(linear, terms, 0, &sums);
  while (sums.monomials.size) {
    Monomial sum = heap_pop(&sums);
    while (sums.monomials.size && sums.monomials.data[0].leaf == sum.leaf) {
      Monomial same = heap_pop(&sums);
      rational_add(&sum.coefficient, &sum.coefficient, &same.coefficient);
      rational_free(&same.coefficient);
    }
    const uint32_t from = linear->monomials.size;
    linear_add(linear, terms, sum.leaf, &sum.coefficient, UINT32_MAX);
    rational_free(&sum.coefficient);
    summands += term_arity(terms, sum.leaf);
    take_sums(linear, terms, from, &sums);
  }
  linear_free(&sums);
  linear_tidy(linear);
  return summands;
}

/* Merges from the back into the spare room, and then closes the gap that is left. */
void linear_merge(Linear *sum, const Linear *addend, const Rational *factor) {
  uint32_t own = sum->monomials.size;
  const uint32_t end = own + addend->monomials.size;
  vec_reserve(sum->monomials, end);
  Monomial *monomials = sum->monomials.data;
  uint32_t start = end;
  for (uint32_t i = addend->monomials.size; i--;) {
    const Monomial *added = &addend->monomials.data[i];
    while (own && monomials[own - 1].leaf > added->leaf)
      monomials[--start] = monomials[--own];
    Monomial total = {added->leaf, RATIONAL_ZERO};
    if (own && monomials[own - 1].leaf == added->leaf)
      total = monomials[--own];
    rational_add_product(&total.coefficient, &added->coefficient, factor);
    if (!rational_is_zero(&total.coefficient))
      monomials[--start] = total;
  }
  if (start > own)
    memmove(monomials + own, monomials + start, (end - start) * sizeof *monomials);
  sum->monomials.size = own + end - start;
}

const Rational *linear_coefficient(const Linear *linear, Term leaf) {
  const Monomial *found = linear->monomials.data;
  for (uint32_t count = linear->monomials.size; count > 1; count -= count / 2)
    if (found[count / 2].leaf <= leaf)
      found += count / 2;
  assert(found->leaf == leaf);
  return &found->coefficient;
}

void linear_scale(Linear *linear, const Rational *factor) {
  vec_each (monomial, linear->monomials)
    rational_mul(&monomial->coefficient, &monomial->coefficient, factor);
  rational_mul(&linear->constant, &linear->constant, factor);
}

bool linear_make_primitive(Linear *linear) {
  Rational factor = RATIONAL_ZERO;
  vec_each (monomial, linear->monomials)
    rational_gcd(&factor, &factor, &monomial->coefficient);
  const bool negative = rational_sign(&linear->monomials.data[0].coefficient) < 0;
  rational_div(&factor, negative ? &RATIONAL_MINUS_ONE : &RATIONAL_ONE, &factor);
  if (!rational_is(&factor, 1))
    linear_scale(linear, &factor);
  rational_free(&factor);
  return negative;
}

bool linear_has_only_int_leaves(const Linear *linear, const Terms *terms) {
  vec_each (monomial, linear->monomials)
    if (term_sort(terms, monomial->leaf) != SORT_INT)
      return false;
  return true;
}

Term leaf_as(Terms *terms, Term leaf, Sort sort) {
  assert(term_sort(terms, leaf) == sort || sort == SORT_REAL);
  return term_sort(terms, leaf) == sort ? leaf : term_make(terms, OP_TO_REAL, sort, 0, 1, &leaf);
}

static Term monomial_term(const Monomial *monomial, Terms *terms, Sort sort) {
  const Term leaf = leaf_as(terms, monomial->leaf, sort);
  if (rational_is(&monomial->coefficient, 1))
    return leaf;
  const Term factors[] = {term_numeral(terms, sort, &monomial->coefficient), leaf};
  return term_make(terms, OP_MUL, sort, 0, 2, factors);
}

Term linear_term(const Linear *linear, Terms *terms, Sort sort) {
  if (!linear->monomials.size)
    return term_numeral(terms, sort, &linear->constant);
  if (linear->monomials.size == 1 && rational_is_zero(&linear->constant))
    return monomial_term(linear->monomials.data, terms, sort);
  IdVec summands = {0};
  vec_each (monomial, linear->monomials)
    vec_push(summands, monomial_term(monomial, terms, sort));
  if (!rational_is_zero(&linear->constant))
    vec_push(summands, term_numeral(terms, sort, &linear->constant));
  const Term sum = term_make(terms, OP_ADD, sort, 0, summands.size, summands.data);
  vec_free(summands);
  return sum;
}

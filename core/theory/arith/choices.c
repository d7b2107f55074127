#include "theory/arith/choices.h"

#include "theory/arith/rewrite.h"

enum { UNKNOWN, NOT_CLOSED, FIRST_RANGE };

void choices_free(Choices *choices) {
  vec_free(choices->range_ids);
  vec_free(choices->ranges);
  vec_free(choices->stack);
}

static int compare_numerals(const Terms *terms, Term a, Term b) {
  Rational values[] = {RATIONAL_ZERO, RATIONAL_ZERO};
  term_numeral_value(terms, a, &values[0]);
  term_numeral_value(terms, b, &values[1]);
  const int order = rational_compare(&values[0], &values[1]);
  rational_free(&values[0]);
  rational_free(&values[1]);
  return order;
}

static uint32_t add_range(Choices *choices, Range range) {
  vec_push(choices->ranges, range);
  return FIRST_RANGE + choices->ranges.size - 1;
}

static Range unite(const Terms *terms, Range a, const Range *b) {
  if (compare_numerals(terms, b->least, a.least) < 0)
    a.least = b->least;
  if (compare_numerals(terms, b->greatest, a.greatest) > 0)
    a.greatest = b->greatest;
  for (int i = 0; i < CHOICE_FILTER_WORDS; i++)
    a.filter[i] |= b->filter[i];
  return a;
}

/* UNKNOWN after pushing a branch that has to come first. */
static uint32_t summarize(Choices *choices, Term term) {
  const Terms *terms = choices->terms;
  if (term_is_numeral(terms, term)) {
    Range only = {.least = term, .greatest = term};
    const uint32_t bit = choices->numerals++;
    only.filter[bit / 64 % CHOICE_FILTER_WORDS] = 1ULL << bit % 64;
    return add_range(choices, only);
  }
  if (term_op(terms, term) != OP_ITE)
    return NOT_CLOSED;
  uint32_t ids[2];
  for (uint32_t i = 0; i < 2; i++) {
    ids[i] = ids_get(&choices->range_ids, term_arg(terms, term, 1 + i));
    if (ids[i] == UNKNOWN) {
      vec_push(choices->stack, term_arg(terms, term, 1 + i));
      return UNKNOWN;
    }
  }
  choices->ites++;
  if (ids[0] == NOT_CLOSED || ids[1] == NOT_CLOSED)
    return NOT_CLOSED;
  const Range *ranges = choices->ranges.data;
  return add_range(choices,
                   unite(terms, ranges[ids[0] - FIRST_RANGE], &ranges[ids[1] - FIRST_RANGE]));
}

const Range *choices_range(Choices *choices, Term term) {
  if (!ids_get(&choices->range_ids, term))
    vec_push(choices->stack, term);
  while (choices->stack.size) {
    const uint32_t id = summarize(choices, vec_top(choices->stack));
    if (id != UNKNOWN)
      ids_set(&choices->range_ids, vec_pop(choices->stack), id);
  }
  const uint32_t id = choices->range_ids.data[term];
  return id == NOT_CLOSED ? NULL : &choices->ranges.data[id - FIRST_RANGE];
}

static bool may_be_equal(Choices *choices, Term a, Term b) {
  if (!choices_range(choices, a) || !choices_range(choices, b))
    return true;
  const Range *left = choices_range(choices, a);
  const Range *right = choices_range(choices, b);
  uint64_t common = 0;
  for (int i = 0; i < CHOICE_FILTER_WORDS; i++)
    common |= left->filter[i] & right->filter[i];
  return common;
}

Term choices_decide(Choices *choices, Comparison c) {
  if (c.op == OP_EQ && term_is_numeral(choices->terms, c.subject))
    return term_bool(c.subject == c.numeral);
  if (c.op == OP_EQ)
    return may_be_equal(choices, c.subject, c.numeral) ? NO_TERM : TERM_FALSE;
  const Range *range = choices_range(choices, c.subject);
  if (!range)
    return NO_TERM;
  const int least = compare_numerals(choices->terms, range->least, c.numeral);
  const int greatest = compare_numerals(choices->terms, range->greatest, c.numeral);
  if (c.op == OP_LE ? greatest <= 0 : least >= 0)
    return TERM_TRUE;
  return (c.op == OP_LE ? least > 0 : greatest < 0) ? TERM_FALSE : NO_TERM;
}

bool is_ite_comparison(const Terms *terms, Term atom, Comparison *comparison) {
  const Op op = term_op(terms, atom);
  if (op != OP_EQ && op != OP_LE && op != OP_GE)
    return false;
  const Term *sides = term_args(terms, atom);
  const bool swapped = term_is_numeral(terms, sides[0]);
  *comparison = (Comparison){op, sides[swapped], sides[!swapped]};
  return term_op(terms, sides[swapped]) == OP_ITE && term_is_numeral(terms, sides[!swapped]);
}

/* Moves the monomials that are the same in both from them to the result. */
static Linear take_common(Linear *a, Linear *b) {
  Linear common = {0};
  uint32_t j = 0;
  vec_each (left, a->monomials) {
    while (j < b->monomials.size && b->monomials.data[j].leaf < left->leaf)
      j++;
    if (j < b->monomials.size && b->monomials.data[j].leaf == left->leaf &&
        rational_equal(&left->coefficient, &b->monomials.data[j].coefficient))
      linear_push(&common, left->leaf, &left->coefficient);
  }
  linear_merge(a, &common, &RATIONAL_MINUS_ONE);
  linear_merge(b, &common, &RATIONAL_MINUS_ONE);
  return common;
}

/* Adds the common divisor of a number or a multiple of a closed ite. False for anything else. */
static bool gather_divisor(Choices *choices, const Linear *rest, Rational *divisor) {
  rational_gcd(divisor, divisor, &rest->constant);
  if (!rest->monomials.size)
    return true;
  const Monomial *only = rest->monomials.data;
  rational_gcd(divisor, divisor, &only->coefficient);
  return rest->monomials.size == 1 && rational_is_zero(&rest->constant) &&
         choices_range(choices, only->leaf);
}

static Term factor_ite(Choices *choices, Term ite) {
  Terms *terms = choices->terms;
  const Sort sort = term_sort(terms, ite);
  const Term *args = term_args(terms, ite);
  if (term_op(terms, args[1]) != OP_ADD && term_op(terms, args[2]) != OP_ADD)
    return ite;
  Linear rests[2] = {0};
  for (int i = 0; i < 2; i++) {
    linear_add(&rests[i], terms, args[1 + i], &RATIONAL_ONE, LINEAR_OPEN_LIMIT);
    linear_tidy(&rests[i]);
  }
  Linear common = take_common(&rests[0], &rests[1]);
  Rational divisor = RATIONAL_ZERO;
  Term result = ite;
  /* A counter that starts from a number stays an ite, where comparisons can follow its branches. */
  const bool counter =
      common.monomials.size == 1 && term_op(terms, common.monomials.data[0].leaf) == OP_ITE;
  if (common.monomials.size && !counter && gather_divisor(choices, &rests[0], &divisor) &&
      gather_divisor(choices, &rests[1], &divisor) && !rational_is_zero(&divisor)) {
    Rational inverse = RATIONAL_ZERO;
    rational_div(&inverse, &RATIONAL_ONE, &divisor);
    linear_scale(&rests[0], &inverse);
    linear_scale(&rests[1], &inverse);
    rational_free(&inverse);
    const Term then = linear_term(&rests[0], terms, sort);
    const Term choice = term_ite(terms, args[0], then, linear_term(&rests[1], terms, sort));
    linear_add(&common, terms, choice, &divisor, LINEAR_OPEN_LIMIT);
    linear_tidy(&common);
    result = linear_term(&common, terms, sort);
  }
  rational_free(&divisor);
  linear_free(&common);
  linear_free(&rests[0]);
  linear_free(&rests[1]);
  return result;
}

static Term decide_atom(Choices *choices, Term atom) {
  const Terms *terms = choices->terms;
  Comparison comparison;
  if (is_ite_comparison(terms, atom, &comparison))
    return choices_decide(choices, comparison);
  if (term_op(terms, atom) != OP_EQ)
    return NO_TERM;
  const Term *sides = term_args(terms, atom);
  const bool numeric = sort_is_numeric(term_sort(terms, sides[0]));
  return numeric && !may_be_equal(choices, sides[0], sides[1]) ? TERM_FALSE : NO_TERM;
}

Term choices_simplify(Choices *choices, Term term) {
  const Terms *terms = choices->terms;
  const Op op = term_op(terms, term);
  if (op == OP_ITE && sort_is_numeric(term_sort(terms, term)))
    return factor_ite(choices, term);
  const Term truth = decide_atom(choices, op == OP_NOT ? term_arg(terms, term, 0) : term);
  return truth ? term_bool((truth == TERM_TRUE) != (op == OP_NOT)) : term;
}

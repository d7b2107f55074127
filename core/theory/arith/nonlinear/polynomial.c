#include "theory/arith/nonlinear/polynomial.h"

/* The unknown is no greater than those of the power. */
static Power append(Power power, uint32_t unknown) {
  const uint32_t degree = power_degree(power);
  assert(degree < MOST_DEGREE && unknown && unknown <= MOST_UNKNOWNS);
  return power + ((Power)1 << UNKNOWN_BITS * MOST_DEGREE) +
         ((Power)unknown << UNKNOWN_BITS * (MOST_DEGREE - 1 - degree));
}

Power power_of(uint32_t unknown) {
  return append(0, unknown);
}

Power power_multiply(Power a, Power b) {
  if (!a || !b)
    return a | b;
  Power product = 0;
  for (uint32_t i = 0, j = 0; i + j < power_degree(a) + power_degree(b);) {
    if (power_unknown(a, i) > power_unknown(b, j))
      product = append(product, power_unknown(a, i++));
    else
      product = append(product, power_unknown(b, j++));
  }
  return product;
}

Power power_cancel(Power a, Power b) {
  Power rest = 0;
  for (uint32_t i = 0, j = 0; i < power_degree(a); i++) {
    while (power_unknown(b, j) > power_unknown(a, i))
      j++;
    if (power_unknown(b, j) == power_unknown(a, i))
      j++;
    else
      rest = append(rest, power_unknown(a, i));
  }
  return rest;
}

void polynomial_free(Polynomial *polynomial) {
  vec_each (summand, *polynomial)
    rational_free(&summand->coefficient);
  vec_free(*polynomial);
}

void polynomial_add_summand(Polynomial *sum, Power power, const Rational *coefficient) {
  Summand one = {0, RATIONAL_ONE};
  polynomial_add(sum, &(Polynomial){&one, 1, 1}, power, coefficient);
}

/* Merges from the back into the spare room, and then closes the gap that is left. */
void polynomial_add(Polynomial *sum, const Polynomial *addend, Power power,
                    const Rational *coefficient) {
  uint32_t own = sum->size;
  const uint32_t end = own + addend->size;
  vec_reserve(*sum, end);
  uint32_t start = end;
  for (uint32_t i = addend->size; i--;) {
    Summand total = {power_multiply(addend->data[i].power, power), RATIONAL_ZERO};
    while (own && sum->data[own - 1].power < total.power)
      sum->data[--start] = sum->data[--own];
    if (own && sum->data[own - 1].power == total.power)
      total = sum->data[--own];
    rational_add_product(&total.coefficient, &addend->data[i].coefficient, coefficient);
    if (!rational_is_zero(&total.coefficient))
      sum->data[--start] = total;
  }
  if (start > own)
    memmove(sum->data + own, sum->data + start, (end - start) * sizeof *sum->data);
  sum->size = own + end - start;
}

void polynomial_make_monic(Polynomial *polynomial) {
  for (uint32_t i = polynomial->size; i--;)
    rational_div(&polynomial->data[i].coefficient, &polynomial->data[i].coefficient,
                 &polynomial->data[0].coefficient);
}

#include "term/bitvec_constant.h"
#include "term/numeral.h"
#include "theory/conversion/conversion.h"

Term term_power_of_two(Terms *terms, uint32_t exponent) {
  mpq_t power;
  mpq_init(power);
  mpz_setbit(mpq_numref(power), exponent);
  const Term term = term_numeral_from_mpq(terms, SORT_INT, power);
  mpq_clear(power);
  return term;
}

static Term convert_value(Terms *terms, Application a) {
  mpq_t number;
  mpq_init(number);
  if (a.op == OP_BV_TO_INT)
    term_bitvec_to_mpz(terms, a.args[0], mpq_numref(number));
  else
    term_numeral_to_mpq(terms, a.args[0], number);
  const Term value = a.op == OP_BV_TO_INT
                         ? term_numeral_from_mpq(terms, SORT_INT, number)
                         : term_bitvec_from_mpz(terms, a.payload, mpq_numref(number));
  mpq_clear(number);
  return value;
}

Term rewrite_conversion(Terms *terms, Application a) {
  const Term operand = a.args[0];
  if (term_is_value(terms, operand))
    return rewritten(terms, REWRITE_CONVERSION_OF_VALUE, convert_value(terms, a));
  if (term_op(terms, operand) == OP_BV_TO_INT &&
      term_sort(terms, term_arg(terms, operand, 0)) == a.sort)
    return rewritten(terms, REWRITE_CONVERSION_UNDONE, term_arg(terms, operand, 0));
  return rewrite_keep(terms, a);
}

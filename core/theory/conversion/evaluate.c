#include "theory/conversion/evaluate.h"

#include "term/bitvec_constant.h"
#include "term/numeral.h"

static Term evaluate(Model *model, Application a) {
  Terms *terms = model->terms;
  mpq_t number;
  mpq_init(number);
  Term value = NO_TERM;
  if (a.op == OP_BV_TO_INT) {
    term_bitvec_to_mpz(terms, a.args[0], mpq_numref(number));
    value = term_numeral_from_mpq(terms, SORT_INT, number);
  } else {
    term_numeral_to_mpq(terms, a.args[0], number);
    value = term_bitvec_from_mpz(terms, a.payload, mpq_numref(number));
  }
  mpq_clear(number);
  return value;
}

const Semantics conversion_semantics = {.evaluate = evaluate};

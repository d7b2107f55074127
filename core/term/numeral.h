/* OP_NUMERAL: a rational value of sort Int or Real. One of sort Int is an integer. */
#ifndef DECORUM_TERM_NUMERAL_H
#define DECORUM_TERM_NUMERAL_H

#include "term/term.h"
#include "util/rational.h"

Term term_numeral(Terms *terms, Sort sort, const Rational *value);
Term term_integer(Terms *terms, Sort sort, int64_t value);

/* `value` is in lowest terms. */
Term term_numeral_from_mpq(Terms *terms, Sort sort, const mpq_t value);

/* Both overwrite an initialised `value`. */
void term_numeral_value(const Terms *terms, Term numeral, Rational *value);
void term_numeral_to_mpq(const Terms *terms, Term numeral, mpq_t value);

int term_numeral_sign(const Terms *terms, Term numeral);

static inline bool term_is_numeral(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_NUMERAL;
}

#endif

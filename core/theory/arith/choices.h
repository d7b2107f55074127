/* What the branches of a numeric ite, at any depth, can be.
 *
 * Program counters and other state variables are deep choices between numbers. Most comparisons of
 * one with a number are false at once, because no branch holds that number.
 */
#ifndef DECORUM_THEORY_ARITH_CHOICES_H
#define DECORUM_THEORY_ARITH_CHOICES_H

#include "term/term.h"

enum { CHOICE_FILTER_WORDS = 4 };

/* Of a *closed* term: a numeral, or an ite between closed terms. */
typedef struct Range {
  Term least;
  Term greatest;
  uint64_t filter[CHOICE_FILTER_WORDS]; /* a bit for each numeral, which others may share */
} Range;

/* A cache. A zeroed one is ready once `terms` is set. */
typedef struct Choices {
  Terms *terms;
  IdVec range_ids; /* by term: zero if unknown, one if not closed, else two more than an index */
  VEC(Range) ranges;
  uint32_t numerals;
  uint32_t ites; /* that were looked at */
  IdVec stack;
} Choices;

/* `subject` compared with `numeral` by OP_EQ, OP_LE or OP_GE. */
typedef struct Comparison {
  Op op;
  Term subject;
  Term numeral;
} Comparison;

void choices_free(Choices *choices);

/* NULL if the term is not closed. Valid until the next call. */
const Range *choices_range(Choices *choices, Term term);

/* Whether a normal atom compares an ite with a numeral. */
bool is_ite_comparison(const Terms *terms, Term atom, Comparison *comparison);

/* The truth value that all branches give, or NO_TERM. */
Term choices_decide(Choices *choices, Comparison comparison);

/* An equivalent of any normal term. It decides comparisons where it can, and takes out of an ite
 * what its branches have in common: (ite c (+ x 4) x) is x + 4 * (ite c 1 0). */
Term choices_simplify(Choices *choices, Term term);

#endif

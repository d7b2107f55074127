/* The theories' functions as users write them: which sorts each takes, and which raw term it means.
 *
 * Applying one checks the sorts, turns an Int into a Real where one is needed, and brings SMT-LIB's
 * shorthands (chains, left-associative lists, =>) into the forms of term/operator.h.
 */
#ifndef DECORUM_TERM_SIGNATURE_H
#define DECORUM_TERM_SIGNATURE_H

#include "term/term.h"

typedef struct SortCheck SortCheck;

enum { ANY_ARITY = UINT8_MAX };

typedef struct Signature {
  const char *name;
  Op op;
  uint8_t index_count;
  uint8_t min_arity;
  uint8_t max_arity;
  Term (*rule)(SortCheck *call);
} Signature;

typedef enum SortMismatch {
  MISMATCH_ARITY,      /* it takes `position` arguments, unless that is zero */
  MISMATCH_ARGUMENT,   /* at `position`: `expected`, or else what `phrase` describes */
  MISMATCH_ASCRIPTION, /* it needs (as ...) with a sort that `phrase` describes */
  MISMATCH_INDEX,      /* `phrase` says what the indices must satisfy */
  MISMATCH_WIDTH,      /* the result is wider than `max_width` */
} SortMismatch;

struct SortCheck {
  Terms *terms;
  const Signature *signature;
  uint32_t arity;
  Term *args;          /* which the rule may overwrite */
  uint32_t indices[2]; /* the index of `divisible` is a numeral term */
  Sort ascribed;       /* from (as f sort), or NO_SORT */
  uint32_t max_width;
  /* After a failure. */
  SortMismatch mismatch;
  uint32_t position;
  Sort expected;
  const char *phrase;
};

/* NULL if no theory has that name. It searches, so callers remember the answer. */
const Signature *signature_named(const char *name);

/* NO_TERM on a mismatch. The caller compares the result's sort with `ascribed`. */
static inline Term signature_apply(SortCheck *call) {
  const Signature *signature = call->signature;
  if (call->arity >= signature->min_arity &&
      (call->arity <= signature->max_arity || signature->max_arity == ANY_ARITY))
    return signature->rule(call);
  call->mismatch = MISMATCH_ARITY;
  call->position = 0;
  return NO_TERM;
}

static inline bool sort_fits(Sort found, Sort expected) {
  return found == expected || (found == SORT_INT && expected == SORT_REAL);
}

/* The term as one of sort `expected`, or NO_TERM if it does not fit. */
Term term_coerce(Terms *terms, Term term, Sort expected);

#endif

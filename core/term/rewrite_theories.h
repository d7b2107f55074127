/* What each theory adds to term/rewrite.h, under the same contract. */
#ifndef DECORUM_TERM_REWRITE_THEORIES_H
#define DECORUM_TERM_REWRITE_THEORIES_H

#include "term/rewrite.h"

/* An application of one of the theory's operators; never of a leaf with TRAIT_WORDS. */
Term rewrite_array(Terms *terms, Application application);
Term rewrite_datatype(Terms *terms, Application application);

/* Equality of two different terms that are not both values; term_plain_eq if nothing applies. */
Term rewrite_datatype_eq(Terms *terms, Term a, Term b);

#endif

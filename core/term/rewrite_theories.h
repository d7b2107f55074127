/* The parts of term/rewrite.h that its dispatcher calls, under the same contract. */
#ifndef DECORUM_TERM_REWRITE_THEORIES_H
#define DECORUM_TERM_REWRITE_THEORIES_H

#include "term/rewrite.h"

Term rewrite_boolean_eq(Terms *terms, Term a, Term b);
Term rewrite_boolean_ite(Terms *terms, Term condition, Term then, Term otherwise);

/* An application of one of the theory's operators. */
Term rewrite_array(Terms *terms, Application application);
Term rewrite_collection(Terms *terms, Application application);
Term rewrite_datatype(Terms *terms, Application application);
Term rewrite_order(Terms *terms, Application application);
Term rewrite_lattice(Terms *terms, Application application);
Term rewrite_axiom(Terms *terms, Application application);

/* Equality of two different terms that are not both values. */
Term rewrite_datatype_eq(Terms *terms, Term a, Term b);

/* NO_TERM if nothing applies. */
Term rewrite_datatype_ite(Terms *terms, Term condition, Term then, Term otherwise);

#endif

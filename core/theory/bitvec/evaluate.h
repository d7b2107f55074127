/* The meaning of each bit-vector operator. It shares no code with the rewriter, which it checks. */
#ifndef DECORUM_THEORY_BITVEC_EVALUATE_H
#define DECORUM_THEORY_BITVEC_EVALUATE_H

#include "model/semantics.h"

extern const Semantics bitvec_semantics;

/* The arguments are values, and so is the result. */
Term evaluate_bitvec(Terms *terms, Application application);

/* The same in machine words, or NO_TERM where an argument or the result does not fit in one. */
Term evaluate_bitvec_word(Terms *terms, Application application);

#endif

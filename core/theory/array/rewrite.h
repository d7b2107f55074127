/* Arrays in normal form, under the contract of term/rewrite.h. */
#ifndef DECORUM_THEORY_ARRAY_REWRITE_H
#define DECORUM_THEORY_ARRAY_REWRITE_H

#include "term/rewrite.h"

Term rewrite_array(Terms *terms, Application application);
Term term_select(Terms *terms, Term array, Term index);
Term term_store(Terms *terms, Term array, Term index, Term cell);

#endif

/* Algebraic datatypes.
 *
 * The e-graph keeps constructors apart and injective. This theory collapses selectors and testers
 * whose argument has a constructor, and rules out cycles. A selector on another constructor stays
 * an uninterpreted function.
 *
 * The witness is that of Sheng et al., made lazily: a class gets a constructor, over selectors,
 * only if a selector or tester looks at it, or its sort has no room. Any other class takes a value
 * that keeps all classes different.
 */
#ifndef DECORUM_THEORY_DATATYPE_DATATYPE_H
#define DECORUM_THEORY_DATATYPE_DATATYPE_H

#include "combine/theory.h"

extern const TheorySolver datatype_solver;

Term rewrite_datatype(Terms *terms, Application application);
Term rewrite_datatype_eq(Terms *terms, Term a, Term b);
Term rewrite_datatype_ite(Terms *terms, Term condition, Term then, Term otherwise);

#endif

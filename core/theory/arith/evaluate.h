/* The meaning of the arithmetic operators, sharing nothing with their rewriter. */
#ifndef DECORUM_THEORY_ARITH_EVALUATE_H
#define DECORUM_THEORY_ARITH_EVALUATE_H

#include "model/semantics.h"

extern const Semantics arith_semantics;

#endif

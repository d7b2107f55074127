#ifndef DECORUM_THEORY_CONVERSION_EVALUATE_H
#define DECORUM_THEORY_CONVERSION_EVALUATE_H

#include "model/semantics.h"

extern const Semantics conversion_semantics;

#endif

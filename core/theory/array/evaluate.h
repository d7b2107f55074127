/* Arrays in a model are the tables of model/table.h. */
#ifndef DECORUM_THEORY_ARRAY_EVALUATE_H
#define DECORUM_THEORY_ARRAY_EVALUATE_H

#include "model/semantics.h"

extern const Semantics array_semantics;

#endif

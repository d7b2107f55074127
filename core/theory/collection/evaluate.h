#ifndef DECORUM_THEORY_COLLECTION_EVALUATE_H
#define DECORUM_THEORY_COLLECTION_EVALUATE_H

#include "model/semantics.h"

extern const Semantics collection_semantics;

#endif

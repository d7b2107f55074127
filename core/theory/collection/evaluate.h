#ifndef DECORUM_THEORY_COLLECTION_EVALUATE_H
#define DECORUM_THEORY_COLLECTION_EVALUATE_H

#include "term/rewrite.h"

/* A set or bag operator over values. */
Term evaluate_collection(Terms *terms, Application application);

#endif

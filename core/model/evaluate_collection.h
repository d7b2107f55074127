#ifndef DECORUM_MODEL_EVALUATE_COLLECTION_H
#define DECORUM_MODEL_EVALUATE_COLLECTION_H

#include "term/rewrite.h"

/* A set or bag operator over values. */
Term evaluate_collection(Terms *terms, Application application);

#endif

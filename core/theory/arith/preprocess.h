#ifndef DECORUM_THEORY_ARITH_PREPROCESS_H
#define DECORUM_THEORY_ARITH_PREPROCESS_H

#include "preprocess/theory.h"

BatchPass join_tables; /* tables.c */

#endif

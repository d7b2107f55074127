#include "term/operator.h"

#include <stddef.h>

const OperatorInfo operator_table[OP_COUNT] = {
#define OPERATOR(id, name, theory, traits) {name, THEORY_##theory, traits},
#include "term/operators.def"
#undef OPERATOR
};

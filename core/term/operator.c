#include "term/operator.h"

#include <stddef.h>

const OperatorInfo operator_table[OP_COUNT] = {
#define OPERATOR(id, number, name, theory, traits) [OP_##id] = {name, THEORY_##theory, traits},
#include "catalog/catalog.def"
};

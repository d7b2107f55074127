#include "theory/recursion/evaluate.h"
#include "theory/recursion/recursion.h"

const Theory recursion_theory = {
    .name = "bridge",
    .semantics = &recursion_semantics,
    .solver = &recursion_solver,
};

#include "theory/quantifier/evaluate.h"
#include "theory/quantifier/quantifier.h"

const Theory quantifier_theory = {
    .name = "axiom",
    .rewrite = rewrite_quantifier,
    .semantics = &quantifier_semantics,
    .solver = &quantifier_solver,
};

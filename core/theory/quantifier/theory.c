#include "theory/quantifier/evaluate.h"
#include "theory/quantifier/quantifier.h"
#include "theory/quantifier/words.h"

static void equip_model(Model *model) {
  model_set_word_solver(model, solve_words);
}

const Theory quantifier_theory = {
    .name = "axiom",
    .rewrite = rewrite_quantifier,
    .semantics = &quantifier_semantics,
    .solver = &quantifier_solver,
    .equip_model = equip_model,
};

#include "theory/recursion/definition.h"
#include "theory/recursion/evaluate.h"
#include "theory/recursion/recursion.h"

static const char *confirm(void **memo, Terms *terms, Budget *budget, const IdVec *functions,
                           Symbol *culprit) {
  Definitions *definitions = *memo;
  if (!definitions) {
    definitions = *memo = NEW(Definitions);
    definitions->normalizer = (Normalizer){.terms = terms, .budget = budget};
  }
  *culprit = NO_SYMBOL;
  vec_each (function, *functions)
    if (!*culprit && definition_totality(definitions, *function) == TOTALITY_UNPROVED)
      *culprit = *function;
  if (budget->stopped)
    definitions_clear(definitions);
  return *culprit ? "a recursive definition that may not terminate" : NULL;
}

static void forget(void *memo) {
  definitions_clear(memo);
  free(memo);
}

const Theory recursion_theory = {
    .name = "bridge",
    .semantics = &recursion_semantics,
    .solver = &recursion_solver,
    .confirm = confirm,
    .forget = forget,
};

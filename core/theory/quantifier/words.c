#include "theory/quantifier/words.h"

#include "solver/subsolver.h"
#include "term/normalize.h"

enum { CONFLICT_LIMIT = 1 << 18 };

Term solve_words(Terms *terms, Budget *budget, Term goal, const Term *variables, uint32_t count) {
  assert(count);
  Solver *subsolver = subsolver_new(terms, budget, (WorkLimits){.conflicts = CONFLICT_LIMIT});
  Normalizer normalizer = {.terms = terms, .budget = subsolver_budget(subsolver)};
  IdVec constants = {0};
  for (uint32_t i = 0; i < count; i++)
    vec_push(constants,
             term_witness(terms, variables[i], WITNESS_ALIAS, term_sort(terms, variables[i])));
  const Term formula = normalize_instance(&normalizer, goal, count, variables, constants.data);
  Combiner *combiner = subsolver_combiner(subsolver);
  if (formula)
    combiner_assert(combiner, &formula, 1, LIT_TRUE);
  const SatResult result = formula ? combiner_solve(combiner, NULL, 0) : SAT_UNKNOWN;
  Term value = result == SAT_UNSATISFIABLE ? TERM_FALSE : NO_TERM;
  if (result == SAT_SATISFIABLE)
    value = model_get(combiner_model(combiner), constants.data[0]);
  normalizer_free(&normalizer);
  solver_free(subsolver);
  vec_free(constants);
  return value;
}

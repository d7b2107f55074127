/* The limit on unfolding. It is counted in work, so an answer does not depend on the machine. */
#include "theory/recursion/internal.h"

/* A large problem gets FREE_ROUNDS, however much work they are. */
enum { FREE_ROUNDS = 24, ROUND_COST = 100 };

/* In units of work, which is what one node costs in one round. */
enum { CONFLICT_COST = 32, PROPAGATIONS_PER_UNIT = 16, TERMS_PER_UNIT = 2, STEPS_PER_UNIT = 32 };

static uint64_t spent_so_far(const RecursionTheory *theory) {
  const SatStatistics *search = sat_statistics(combiner_sat(theory->combiner));
  return search->conflicts * CONFLICT_COST + search->propagations / PROPAGATIONS_PER_UNIT +
         terms_count(theory->terms) / TERMS_PER_UNIT + theory->value_domains.steps / STEPS_PER_UNIT;
}

void start_effort(RecursionTheory *theory) {
  const uint64_t check = combiner_check_number(theory->combiner);
  if (theory->effort.check != check)
    theory->effort = (Effort){.check = check, .spent = spent_so_far(theory)};
}

bool has_effort_left(const RecursionTheory *theory) {
  const Effort *effort = &theory->effort;
  return (effort->rounds < FREE_ROUNDS || effort->work < theory->terms->options->recursion_work) &&
         effort->unfoldings < theory->terms->options->recursion_unfoldings;
}

void spend_round(RecursionTheory *theory) {
  Effort *effort = &theory->effort;
  const uint64_t spent = spent_so_far(theory);
  effort->rounds++;
  effort->work += ROUND_COST + egraph_count(theory->egraph) + spent - effort->spent;
  effort->spent = spent;
}

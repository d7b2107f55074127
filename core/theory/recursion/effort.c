/* The limit on unfolding. It is counted in work, so an answer does not depend on the machine. */
#include "theory/recursion/internal.h"

/* A large problem gets FREE_ROUNDS, however much work they are. */
enum { FREE_ROUNDS = 24, ROUND_COST = 100, WORK_LIMIT = 1 << 19, UNFOLDING_LIMIT = 1 << 14 };

/* In units of work, which is what one node costs in one round. */
enum { CONFLICT_COST = 32, PROPAGATIONS_PER_UNIT = 16, TERMS_PER_UNIT = 2, STEPS_PER_UNIT = 32 };

static uint64_t spent_so_far(const Bridge *bridge) {
  const SatStatistics *search = sat_statistics(combiner_sat(bridge->combiner));
  return search->conflicts * CONFLICT_COST + search->propagations / PROPAGATIONS_PER_UNIT +
         terms_count(bridge->terms) / TERMS_PER_UNIT + bridge->stocks.steps / STEPS_PER_UNIT;
}

void start_effort(Bridge *bridge) {
  const uint64_t check = combiner_check_number(bridge->combiner);
  if (bridge->effort.check != check)
    bridge->effort = (Effort){.check = check, .spent = spent_so_far(bridge)};
}

bool has_effort_left(const Bridge *bridge) {
  const Effort *effort = &bridge->effort;
  return (effort->rounds < FREE_ROUNDS || effort->work < WORK_LIMIT) &&
         effort->unfoldings < UNFOLDING_LIMIT;
}

void spend_round(Bridge *bridge) {
  Effort *effort = &bridge->effort;
  const uint64_t spent = spent_so_far(bridge);
  effort->rounds++;
  effort->work += ROUND_COST + egraph_count(bridge->egraph) + spent - effort->spent;
  effort->spent = spent;
}

/* The limit on unfolding. It is counted in work, so an answer does not depend on the machine. */
#include "theory/bridge/internal.h"

/* A large problem gets FREE_ROUNDS, however much work they are. */
enum { FREE_ROUNDS = 24, ROUND_COST = 100, WORK_LIMIT = 1 << 18, UNFOLDING_LIMIT = 1 << 14 };

void start_effort(Bridge *bridge) {
  const uint64_t check = combiner_check_number(bridge->combiner);
  if (bridge->effort.check != check)
    bridge->effort = (Effort){.check = check};
}

bool has_effort_left(const Bridge *bridge) {
  const Effort *effort = &bridge->effort;
  return (effort->rounds < FREE_ROUNDS || effort->work < WORK_LIMIT) &&
         effort->unfoldings < UNFOLDING_LIMIT;
}

void spend_round(Bridge *bridge) {
  bridge->effort.rounds++;
  bridge->effort.work += ROUND_COST + egraph_count(bridge->egraph);
}

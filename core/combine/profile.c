#include "combine/profile.h"

#include "combine/internal.h"

/* A recursive definition that is unfolded a few times is no loop yet. */
enum { LONGEST_PERIOD = 32, FEWEST_ROUNDS = 2, FEWEST_LINKS = 6 };

void profile_clear(Profile *profile) {
  vec_clear(profile->costs);
  map_clear(&profile->cost_of);
  vec_clear(profile->chain);
  vec_clear(profile->chain_terms);
  profile->searches = 0;
  memset(profile->inferences, 0, sizeof profile->inferences);
}

void profile_free(Profile *profile) {
  vec_free(profile->costs);
  map_free(&profile->cost_of);
  vec_free(profile->chain);
  vec_free(profile->chain_terms);
}

TermCost *profile_cost(Profile *profile, Term term) {
  uint32_t number = map_get(&profile->cost_of, term);
  if (!number) {
    vec_push(profile->costs, (TermCost){.term = term});
    number = profile->costs.size;
    map_put(&profile->cost_of, term, number);
  }
  return &profile->costs.data[number - 1];
}

void combiner_add_to_profile(Combiner *combiner, Profile *profile) {
  vec_each (cost, combiner->profile.costs) {
    TermCost *sum = profile_cost(profile, cost->term);
    sum->generation = MAX(sum->generation, cost->generation);
    sum->instances += cost->instances;
    sum->matches += cost->matches;
    sum->decisions += cost->decisions;
  }
  profile_clear(&combiner->profile);
  profile->searches++;
  vec_each (id, combiner->active)
    if (combiner->theories[*id].solver->profile)
      combiner->theories[*id].solver->profile(combiner->theories[*id].state, profile);
}

Loop find_loop(const IdVec *keys) {
  Loop best = {0};
  uint32_t most_repeated = 0;
  for (uint32_t period = 1; period <= LONGEST_PERIOD; period++) {
    uint32_t repeated = 0;
    for (uint32_t i = period; i < keys->size; i++) {
      repeated = keys->data[i] == keys->data[i - period] ? repeated + 1 : 0;
      const uint32_t length = repeated + period;
      if (repeated > most_repeated && length >= MAX(FEWEST_ROUNDS * period, FEWEST_LINKS)) {
        best = (Loop){i + 1 - length, period, length / period};
        most_repeated = repeated;
      }
    }
  }
  return best;
}

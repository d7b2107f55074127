/* Atoms for the bounds that interval reasoning keeps deriving.
 *
 * A program's variable may be at least zero after each of many branches, with no atom to say so.
 * The search must then refute the paths one by one. So a hard search now and then derives bounds
 * for originals that have none, and makes atoms of those that it sees often.
 */
#include "theory/arith/internal.h"

enum {
  FIRST_CONFLICT = 300,
  CONFLICTS_PER_SURVEY = 8,
  SIGHTINGS_PER_ATOM = 4,
  COUNTED_BOUNDS = 4096, /* then the counts start again */
  ATOMS_PER_SIDE = 2,    /* of one variable */
};

void survey_start(Arith *arith) {
  const uint64_t conflicts = sat_statistics(arith->sat)->conflicts;
  arith->survey.running = conflicts >= FIRST_CONFLICT && conflicts % CONFLICTS_PER_SURVEY == 0;
}

void survey_count(Arith *arith, ArithVar var, Side side, const Delta *bound) {
  Survey *survey = &arith->survey;
  const uint32_t place = var << 1 | side;
  if (simplex_is_slack(&arith->simplex, var) || ids_get(&survey->adopted, place) >= ATOMS_PER_SIDE)
    return;
  if (survey->sightings.size >= COUNTED_BOUNDS)
    map_clear(&survey->sightings);
  const uint64_t key = map_pair(place, rational_hash(&bound->real));
  const uint32_t sightings = map_get(&survey->sightings, key) + 1;
  map_put(&survey->sightings, key, sightings);
  if (sightings != SIGHTINGS_PER_ATOM)
    return;
  vec_push(survey->wanted, (Bound){.value = delta_copy(bound), .var = var, .side = side});
}

void survey_finish(Arith *arith) {
  Survey *survey = &arith->survey;
  while (survey->wanted.size) {
    Bound bound = vec_pop(survey->wanted);
    const uint32_t place = bound.var << 1 | bound.side;
    const AtomId before = arith->atoms.size;
    const Lit lit = arith_bound_literal(arith, bound.var, bound.side, &bound.value);
    delta_free(&bound.value);
    if (arith->atoms.size == before)
      continue;
    ids_set(&survey->adopted, place, ids_get(&survey->adopted, place) + 1);
    sat_set_phase(arith->sat, lit);
    combiner_count(arith->combiner, COUNTER_ARITH_BOUND);
  }
}

void survey_free(Survey *survey) {
  map_free(&survey->sightings);
  vec_free(survey->adopted);
  vec_free(survey->wanted);
}

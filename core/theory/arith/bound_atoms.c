/* Atoms for the bounds that interval reasoning keeps deriving.
 *
 * A program's variable may be at least zero after each of many branches, with no atom to say so.
 * The search must then refute the paths one by one. So a hard search now and then derives bounds
 * for originals that have none, and makes atoms of those that it sees often.
 */
#include "theory/arith/internal.h"

enum {
  CONFLICTS_PER_SAMPLE = 8,
  COUNTED_BOUNDS = 4096, /* then the counts start again */
  ATOMS_PER_SIDE = 2,    /* of one variable */
};

void bound_atoms_start(Arith *arith) {
  const uint64_t conflicts = sat_statistics(arith->sat)->conflicts;
  arith->bound_atoms.sampling = arith->options->arith_bound_atoms &&
                                sat_is_hard(arith->sat, HARDEST) &&
                                conflicts % CONFLICTS_PER_SAMPLE == 0;
}

void bound_atoms_count(Arith *arith, ArithVar var, Side side, const Delta *bound) {
  BoundAtoms *bound_atoms = &arith->bound_atoms;
  const uint32_t place = var << 1 | side;
  if (simplex_is_slack(&arith->simplex, var) ||
      ids_get(&bound_atoms->added, place) >= ATOMS_PER_SIDE)
    return;
  if (bound_atoms->sightings.size >= COUNTED_BOUNDS)
    map_clear(&bound_atoms->sightings);
  const uint64_t key = map_pair(place, rational_hash(&bound->real));
  const uint32_t sightings = map_get(&bound_atoms->sightings, key) + 1;
  map_put(&bound_atoms->sightings, key, sightings);
  if (sightings == arith->options->arith_bound_sightings)
    vec_push(bound_atoms->wanted, (Bound){.value = delta_copy(bound), .var = var, .side = side});
}

void bound_atoms_finish(Arith *arith) {
  BoundAtoms *bound_atoms = &arith->bound_atoms;
  while (bound_atoms->wanted.size) {
    Bound bound = vec_pop(bound_atoms->wanted);
    const uint32_t place = bound.var << 1 | bound.side;
    const AtomId before = arith->atoms.size;
    const Lit lit = arith_bound_literal(arith, bound.var, bound.side, &bound.value);
    delta_free(&bound.value);
    if (arith->atoms.size == before)
      continue;
    ids_set(&bound_atoms->added, place, ids_get(&bound_atoms->added, place) + 1);
    sat_set_phase(arith->sat, lit);
    combiner_count(arith->combiner, COUNTER_ARITH_BOUND);
  }
}

void bound_atoms_free(BoundAtoms *bound_atoms) {
  map_free(&bound_atoms->sightings);
  vec_free(bound_atoms->added);
  vec_free(bound_atoms->wanted);
}

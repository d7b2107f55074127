#include "theory/lattice/evaluate.h"

#include "util/hash.h"

/* An infinite sort's lattice is listed only if it has about this many sets to add. */
enum { EXTENT_LIMIT = 1 << 10 };

/* Sets are numbered from 0, and stored as one more in the maps. */
typedef struct LatticeValue {
  Sort sort;
  bool given;
  bool valid;
  uint32_t words;
  uint32_t generators;
  VEC(uint64_t) sets; /* and room for one more, the draft */
  IdVec elements;     /* by set */
  Map set_of_element;
  Map set_of_hash;
  uint32_t closed; /* the sets whose intersections with the generators are known */
  uint32_t unused; /* the first element that is neither a set's nor known to be spare */
  uint32_t top;
  uint32_t bottom;
} LatticeValue;

typedef VEC(LatticeValue) Lattices;

static Lattices *lattices_of(Model *model) {
  return model_part(model, THEORY_LATTICE, sizeof(Lattices));
}

static uint64_t *set_at(const LatticeValue *lattice, uint32_t set) {
  return lattice->sets.data + (size_t)set * lattice->words;
}

static uint64_t *draft_of(const LatticeValue *lattice) {
  return set_at(lattice, lattice->elements.size);
}

static void start_draft(LatticeValue *lattice, uint32_t set) {
  memcpy(draft_of(lattice), set_at(lattice, set), lattice->words * sizeof(uint64_t));
}

static void intersect_draft(LatticeValue *lattice, uint32_t set) {
  for (uint32_t i = 0; i < lattice->words; i++)
    draft_of(lattice)[i] &= set_at(lattice, set)[i];
}

static uint32_t keep_draft(LatticeValue *lattice) {
  uint64_t hash = 1;
  for (uint32_t i = 0; i < lattice->words; i++)
    hash = hash_step(hash, draft_of(lattice)[i]);
  for (; map_get(&lattice->set_of_hash, hash); hash++) {
    const uint32_t known = map_get(&lattice->set_of_hash, hash) - 1;
    if (!memcmp(set_at(lattice, known), draft_of(lattice), lattice->words * sizeof(uint64_t)))
      return known;
  }
  vec_push(lattice->elements, lattice->unused);
  map_put(&lattice->set_of_hash, hash, lattice->elements.size);
  map_put(&lattice->set_of_element, lattice->unused++, lattice->elements.size);
  vec_cover(lattice->sets, ((size_t)lattice->elements.size + 1) * lattice->words);
  return lattice->elements.size - 1;
}

static uint32_t meet_sets(LatticeValue *lattice, uint32_t a, uint32_t b) {
  start_draft(lattice, a);
  intersect_draft(lattice, b);
  return keep_draft(lattice);
}

static bool includes(const LatticeValue *lattice, uint32_t outer, uint32_t inner) {
  for (uint32_t i = 0; i < lattice->words; i++)
    if (set_at(lattice, inner)[i] & ~set_at(lattice, outer)[i])
      return false;
  return true;
}

static uint32_t join_sets(LatticeValue *lattice, uint32_t a, uint32_t b) {
  start_draft(lattice, lattice->top);
  for (uint32_t set = 0; set < lattice->generators; set++)
    if (includes(lattice, set, a) && includes(lattice, set, b))
      intersect_draft(lattice, set);
  return keep_draft(lattice);
}

/* False if there are more than `limit` sets. */
static bool list_sets(Model *model, LatticeValue *lattice, uint64_t limit) {
  for (; lattice->closed < lattice->elements.size; lattice->closed++) {
    if (lattice->elements.size > limit ||
        budget_spend(model->budget, lattice->generators * lattice->words))
      return false;
    for (uint32_t set = 0; set < lattice->generators; set++)
      meet_sets(lattice, lattice->closed, set);
  }
  return true;
}

static void find_bounds(LatticeValue *lattice) {
  start_draft(lattice, 0);
  for (uint32_t set = 1; set < lattice->generators; set++)
    for (uint32_t i = 0; i < lattice->words; i++)
      draft_of(lattice)[i] |= set_at(lattice, set)[i];
  lattice->top = keep_draft(lattice);
  start_draft(lattice, 0);
  for (uint32_t set = 1; set < lattice->generators; set++)
    intersect_draft(lattice, set);
  lattice->bottom = keep_draft(lattice);
}

static LatticeValue *add_lattice(Model *model, Sort sort, const uint64_t *sets, uint32_t count,
                                 uint32_t words) {
  vec_push(*lattices_of(model), (LatticeValue){.sort = sort, .words = words});
  LatticeValue *lattice = &vec_top(*lattices_of(model));
  vec_cover(lattice->sets, words);
  for (uint32_t set = 0; set < count; set++) {
    memcpy(draft_of(lattice), sets + (size_t)set * words, words * sizeof(uint64_t));
    keep_draft(lattice);
  }
  lattice->generators = lattice->elements.size;
  find_bounds(lattice);
  const uint64_t size = domain_size(model->domains, sort);
  lattice->valid = lattice->generators == count && (lattice->top != lattice->bottom || size == 1) &&
                   (size == SIZE_INFINITE || list_sets(model, lattice, size));
  return lattice;
}

bool model_add_lattice(Model *model, Sort sort, const uint64_t *sets, uint32_t count,
                       uint32_t words) {
  LatticeValue *lattice = add_lattice(model, sort, sets, count, words);
  lattice->given = true;
  model_forget_values(model);
  return lattice->valid;
}

Sort model_lattice_sort(Model *model, uint32_t number) {
  vec_each (lattice, *lattices_of(model))
    if (lattice->given && !number--)
      return lattice->sort;
  return NO_SORT;
}

const uint64_t *model_lattice_generators(Model *model, uint32_t number, uint32_t *count,
                                         uint32_t *words) {
  const LatticeValue *lattice = lattices_of(model)->data;
  while (!lattice->given || number--)
    lattice++;
  *count = lattice->generators;
  *words = lattice->words;
  return lattice->sets.data;
}

/* The latest one counts. */
static LatticeValue *lattice_of(Model *model, Sort sort) {
  for (uint32_t i = lattices_of(model)->size; i-- > 0;)
    if (lattices_of(model)->data[i].sort == sort)
      return &lattices_of(model)->data[i];
  const uint32_t count = domain_size(model->domains, sort) > 1 ? 2 : 1;
  return add_lattice(model, sort, (uint64_t[]){0, 1}, count, 1);
}

/* The elements from here on are spare. */
static uint32_t extent(Model *model, Sort sort) {
  LatticeValue *lattice = lattice_of(model, sort);
  return list_sets(model, lattice, lattice->generators + EXTENT_LIMIT)
             ? vec_top(lattice->elements) + 1
             : UINT32_MAX;
}

static uint32_t combine_elements(LatticeValue *lattice, bool join, uint32_t a, uint32_t b) {
  const uint32_t neutral = lattice->elements.data[join ? lattice->bottom : lattice->top];
  lattice->unused = MAX(lattice->unused, MAX(a, b) + 1);
  if (a == b || b == neutral)
    return a;
  if (a == neutral)
    return b;
  const uint32_t left = map_get(&lattice->set_of_element, a);
  const uint32_t right = map_get(&lattice->set_of_element, b);
  uint32_t set = join ? lattice->top : lattice->bottom;
  if (left && right)
    set = join ? join_sets(lattice, left - 1, right - 1) : meet_sets(lattice, left - 1, right - 1);
  return lattice->elements.data[set];
}

static Term evaluate(Model *model, Application a) {
  Terms *terms = model->terms;
  LatticeValue *lattice = lattice_of(model, a.sort);
  if (!lattice->valid)
    return UNDETERMINED;
  if (!a.arity)
    return term_element(terms, a.sort,
                        lattice->elements.data[a.op == OP_TOP ? lattice->top : lattice->bottom]);
  budget_spend(model->budget, lattice->generators);
  return term_element(terms, a.sort,
                      combine_elements(lattice, a.op == OP_JOIN, term_payload(terms, a.args[0]),
                                       term_payload(terms, a.args[1])));
}

static void release(void *part) {
  Lattices *lattices = part;
  vec_each (lattice, *lattices) {
    vec_free(lattice->sets);
    vec_free(lattice->elements);
    map_free(&lattice->set_of_element);
    map_free(&lattice->set_of_hash);
  }
  vec_free(*lattices);
}

const Semantics lattice_semantics = {.evaluate = evaluate, .release = release, .extent = extent};

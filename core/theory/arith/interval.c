/* Counting for integers: those whose bounds lie in one interval are a pool of its size. */
#include "combine/candidate.h"
#include "combine/counting.h"
#include "theory/arith/internal.h"

/* Intervals start at no more than this many different numbers. */
enum { START_LIMIT = 16 };

typedef struct Confined {
  Node node;
  int64_t ends[2]; /* by side */
} Confined;

typedef VEC(Confined) ConfinedVec;

/* False unless the term is an integer between two numbers of a size that cannot overflow. */
static bool read_ends(Arith *arith, Node node, int64_t ends[2]) {
  const Term term = node_term(combiner_egraph(arith->combiner), node);
  if (!ids_get(&arith->affine_ids, term))
    return false;
  const Affine *affine = arith_affine(arith, term);
  for (Side side = LOWER; side <= UPPER; side++) {
    const Delta *bound = &DELTA_ZERO;
    if (affine->var)
      bound = simplex_bound(&arith->simplex, affine->var, side_through(side, &affine->factor));
    if (!bound)
      return false;
    Rational end = rational_copy(&affine->offset);
    rational_add_product(&end, &affine->factor, &bound->real);
    const bool small = rational_is_integer(&end) && rational_bits(&end) < 60;
    ends[side] = small ? end.numerator : 0;
    rational_free(&end);
    if (!small)
      return false;
  }
  return true;
}

static void explain_member(void *context, Node member, IdVec *reasons) {
  Arith *arith = context;
  const ArithVar var =
      arith_affine(arith, node_term(combiner_egraph(arith->combiner), member))->var;
  for (Side side = LOWER; var && side <= UPPER; side++)
    arith_explain_bound(arith, simplex_variable(&arith->simplex, var)->bounds[side], reasons);
}

static int compare_upper_ends(const void *left, const void *right) {
  const Confined *a = left;
  const Confined *b = right;
  if (a->ends[UPPER] != b->ends[UPPER])
    return a->ends[UPPER] < b->ends[UPPER] ? -1 : 1;
  return COMPARE(a->node, b->node);
}

/* Tries the shortest interval from `start` that has more members than values. */
static bool refute_from(Arith *arith, const ConfinedVec *all, int64_t start) {
  IdVec members = {0};
  Pool pool = {.sort = SORT_INT, .explain = explain_member, .context = arith};
  vec_each (confined, *all) {
    const uint64_t size = (uint64_t)(confined->ends[UPPER] - start + 1);
    if (confined->ends[LOWER] < start)
      continue;
    if (members.size > pool.size && size > pool.size)
      break;
    vec_push(members, confined->node);
    pool.size = size;
  }
  pool.members = members.data;
  pool.count = members.size;
  const bool refuted = pool.count > pool.size && pool_refute(arith->combiner, &pool);
  vec_free(members);
  return refuted;
}

void arith_count_intervals(Arith *arith) {
  const Egraph *egraph = combiner_egraph(arith->combiner);
  if (!arith->options->arith_pigeonhole || !egraph->distinct_of_bit.size)
    return;
  ConfinedVec all = {0};
  Map seen = {0};
  vec_each (node, *combiner_sort_nodes(arith->combiner, SORT_INT)) {
    Confined confined = {.node = *node};
    const Node root = node_root(egraph, *node);
    if (node_info(egraph, root)->distinct_bits && read_ends(arith, *node, confined.ends) &&
        map_add(&seen, root))
      vec_push(all, confined);
  }
  vec_sort(all, compare_upper_ends);
  map_clear(&seen);
  for (uint32_t i = 0; i < all.size && seen.size < START_LIMIT; i++) {
    const int64_t start = all.data[i].ends[LOWER];
    if (map_add(&seen, (uint64_t)start) && refute_from(arith, &all, start))
      break;
  }
  map_free(&seen);
  vec_free(all);
}

/* Orders are chosen pair by pair. A lattice is chosen whole, from a list of all that have its size.
 */
#include "oracle.h"

/* Whether the chosen pairs put `from` below `to`. They have no cycle but through the last choice,
 * so `steps` bounds the path. */
static bool leads(uint64_t relation, bool linear, uint64_t from, uint64_t to, int steps) {
  if (from == to)
    return true;
  count_step();
  for (int i = FIRST_CHOICE; i < choice_count && steps > 0; i++) {
    const Choice *pair = &choices[i];
    if (pair->relation != relation || (!pair->value && !linear))
      continue;
    const uint64_t low = pair->value ? pair->from : pair->to;
    const uint64_t high = pair->value ? pair->to : pair->from;
    if (low == from && leads(relation, linear, high, to, steps - 1))
      return true;
  }
  return false;
}

/* The pairs extend to an order unless they make a cycle, or imply a pair that was chosen false. */
static void check_order(uint64_t relation, bool linear) {
  Reasons pairs = {{0}};
  int count = 0;
  for (int i = FIRST_CHOICE; i < choice_count; i++)
    if (choices[i].relation == relation) {
      add_reason(&pairs, i);
      count++;
    }
  for (int i = FIRST_CHOICE; i < choice_count; i++) {
    const Choice *pair = &choices[i];
    if (pair->relation == relation && leads(relation, linear, pair->value ? pair->to : pair->from,
                                            pair->value ? pair->from : pair->to, count))
      fail(&pairs);
  }
}

bool ordered(const Node *node, Value *a, Value *b) {
  const Key from = key_of(a);
  const Key to = key_of(b);
  if (from.hash == to.hash)
    return true;
  const Key relation =
      extend(extend((Key){node->op, 0}, (uint64_t)node->number), (uintptr_t)a->sort);
  Choice *pair = choose(combine(combine(relation, from), to), 2, true);
  pair->relation = relation.hash;
  pair->from = from.hash;
  pair->to = to.hash;
  if (pair == &choices[choice_count - 1])
    check_order(relation.hash, node->op == LINEAR_ORDER);
  return pair->value;
}

/* The elements can be numbered so that the order goes upwards from 0. Only three lie strictly
 * between bottom and top, so three bits give the order: 1 < 2, 1 < 3, 2 < 3. With so few elements
 * every bounded order is a lattice. */
_Static_assert(LARGE == 6, "the list of lattices ends at five elements");

static bool below(int size, int shape, int64_t a, int64_t b) {
  if (a == b || a == 0 || b == size - 1)
    return true;
  return a < b && (shape >> (a + b - 3) & 1);
}

static int lattice_size(Sort *sort) {
  const int size = choose_size(sort);
  if (size == LARGE)
    fail_at_limit(LARGE_SORT);
  return size;
}

int64_t lattice_top(Sort *sort) {
  return lattice_size(sort) - 1;
}

int64_t lattice_bound(Operator op, Sort *sort, int64_t a, int64_t b) {
  static const int shapes[] = {0, 1, 3, 6, 7};
  static const int shapes_of_size[LARGE] = {0, 1, 1, 1, 2, 5};
  const int size = lattice_size(sort);
  const Key key = extend(extend((Key){JOIN, 0}, (uintptr_t)sort), (uint64_t)size);
  const int shape = shapes[choose(key, shapes_of_size[size], true)->value];
  int bound = op == JOIN ? 0 : size - 1;
  if (op == JOIN)
    while (!below(size, shape, a, bound) || !below(size, shape, b, bound))
      bound++;
  else
    while (!below(size, shape, bound, a) || !below(size, shape, bound, b))
      bound--;
  return bound;
}

/* Equalities that explanations keep deriving.
 *
 * A search can only learn clauses over the atoms that it has. Where two terms are equal in each of
 * exponentially many ways, and no atom says so, it must refute the ways one by one. So the pairs
 * that explanations connect are counted, the most frequent get an atom, and from then on that
 * atom's literal stands for the path between them.
 */
#include "egraph/internal.h"

enum { USES_PER_SHORTCUT = 40, COUNTED_PAIRS = 4096 };

Lit shortcut_between(const Egraph *egraph, Node a, Node b) {
  const Lit lit = map_get(&egraph->shortcuts.literals, map_unordered_pair(a, b));
  const bool usable = lit && sat_value(egraph->sat, lit) > 0 &&
                      sat_position(egraph->sat, lit) < egraph->shortcuts.horizon;
  return usable ? lit : NO_LIT;
}

/* Forgetting all counts now and then leaves only the pairs that come often. */
void shortcut_count(Egraph *egraph, Node a, Node b) {
  Shortcuts *shortcuts = &egraph->shortcuts;
  if (shortcuts->uses.size >= COUNTED_PAIRS)
    map_clear(&shortcuts->uses);
  const uint64_t pair = map_unordered_pair(a, b);
  const uint32_t uses = map_get(&shortcuts->uses, pair) + 1;
  map_put(&shortcuts->uses, pair, uses);
  if (uses % USES_PER_SHORTCUT == 0 && !map_get(&shortcuts->literals, pair))
    ids_append(&shortcuts->wanted, (Node[]){a, b}, 2);
}

void egraph_add_shortcut(Egraph *egraph, Node a, Node b, Lit equal) {
  map_put(&egraph->shortcuts.literals, map_unordered_pair(a, b), equal);
}

/* Transitivity lemmas on demand: atoms for the equalities that explanations keep deriving.
 *
 * A search can only learn clauses over the atoms that it has. Where two terms are equal in each of
 * exponentially many ways, and no atom says so, it must refute the ways one by one. So the pairs
 * that explanations connect are counted, the most frequent get an atom, and from then on that
 * atom's literal stands for the path between them.
 */
#include "egraph/internal.h"
#include "option/trace.h"

enum { COUNTED_PAIRS = 4096 };

Lit transitivity_literal(const Egraph *egraph, Node a, Node b) {
  const Lit lit = map_get(&egraph->transitivity.literals, map_unordered_pair(a, b));
  const bool usable = lit && sat_value(egraph->sat, lit) > 0 &&
                      sat_position(egraph->sat, lit) < egraph->transitivity.horizon;
  return usable ? lit : NO_LIT;
}

/* Forgetting all counts now and then leaves only the pairs that come often. */
void transitivity_count_use(Egraph *egraph, Node a, Node b) {
  Transitivity *transitivity = &egraph->transitivity;
  if (transitivity->uses.size >= COUNTED_PAIRS)
    map_clear(&transitivity->uses);
  const uint64_t pair = map_unordered_pair(a, b);
  const uint32_t uses = map_get(&transitivity->uses, pair) + 1;
  map_put(&transitivity->uses, pair, uses);
  if (uses % egraph->terms->options->egraph_transitivity_uses == 0 &&
      !map_get(&transitivity->literals, pair))
    ids_append(&transitivity->wanted, (Node[]){a, b}, 2);
}

void egraph_add_equality_atom(Egraph *egraph, Node a, Node b, Lit equal) {
  TRACE(egraph->terms->options, EGRAPH, "transitivity atom for #%u = #%u", node_term(egraph, a),
        node_term(egraph, b));
  map_put(&egraph->transitivity.literals, map_unordered_pair(a, b), equal);
}

/* Atoms for the equalities that the e-graph asks for; see egraph/transitivity.c. */
#include "combine/internal.h"

/* Any other equality would cost its theory a witness or a circuit. */
static bool is_cheap_to_compare(const Terms *terms, Sort sort) {
  const SortInfo *info = sort_info(terms, sort);
  return info->kind == KIND_DECLARED || sort_is_numeric(sort) ||
         (info->kind == KIND_BITVEC && info->width >= WIDE_WORD);
}

void add_transitivity_atoms(Combiner *combiner) {
  Egraph *egraph = combiner->egraph;
  const Options *options = combiner->terms->options;
  IdVec *wanted = &egraph->transitivity.wanted;
  const uint64_t conflicts = sat_statistics(combiner->sat)->conflicts;
  egraph->transitivity.enabled = options->egraph_transitivity && sat_is_hard(combiner->sat, HARD);
  for (uint32_t i = 0; i < wanted->size; i += 2) {
    const Node a = wanted->data[i];
    const Node b = wanted->data[i + 1];
    if (options->egraph_transitivity_interval * combiner->counters[COUNTER_TRANSITIVITY] >
            conflicts ||
        !is_cheap_to_compare(combiner->terms, node_sort(egraph, a)))
      continue;
    const uint32_t nodes = egraph_count(egraph);
    egraph_add_equality_atom(egraph, a, b, combiner_equality(combiner, a, b));
    if (egraph_count(egraph) > nodes)
      combiner_count(combiner, COUNTER_TRANSITIVITY);
  }
  vec_clear(*wanted);
}

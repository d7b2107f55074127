/* A `distinct` that is false: some two of its arguments are equal. The e-graph sees to true ones.
 */
#include "combine/internal.h"

/* A witness is the repeated value, so the formula is linear in the number of arguments. */
static Term some_two_equal(Combiner *combiner, Term distinct) {
  Terms *terms = combiner->terms;
  const Term *args = term_args(terms, distinct);
  const Term repeated =
      witness_variable(combiner, term_not(terms, distinct), term_sort(terms, args[0]));
  Term earlier = TERM_FALSE;
  IdVec cases = {0};
  for (uint32_t i = 0; i < term_arity(terms, distinct); i++) {
    const Term here = term_eq(terms, args[i], repeated);
    vec_push(cases, term_and(terms, earlier, here));
    earlier = term_or(terms, earlier, here);
  }
  const Term result = term_or_all(terms, cases.data, cases.size);
  vec_free(cases);
  return result;
}

void expand_false_distincts(Combiner *combiner) {
  vec_each (node, combiner->distincts) {
    const Term distinct = node_term(combiner->egraph, *node);
    if (node_root(combiner->egraph, *node) == NODE_FALSE &&
        map_add(&combiner->witnessed, map_pair(distinct, NO_TERM)))
      add_lemma(combiner, RULE_DISTINCT,
                term_or(combiner->terms, distinct, some_two_equal(combiner, distinct)));
  }
}

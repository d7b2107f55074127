#include "theory/quantifier/binder.h"

#include "term/substitute.h"

void clause_of(Terms *terms, Term formula, bool negated, uint32_t limit, Disjuncts *disjuncts) {
  Disjuncts waiting = {0};
  Map seen = {0};
  vec_push(waiting, (Disjunct){formula, negated});
  while (waiting.size) {
    const Disjunct top = vec_pop(waiting);
    if (!map_add(&seen, map_pair(top.atom, top.negated)))
      continue;
    const Op op = term_op(terms, top.atom);
    if (op == OP_NOT) {
      vec_push(waiting, (Disjunct){term_arg(terms, top.atom, 0), !top.negated});
    } else if (op == OP_CALL && seen.size < limit) {
      vec_push(waiting, (Disjunct){term_unfold(terms, top.atom), top.negated});
    } else if (op == (top.negated ? OP_AND : OP_OR) && seen.size < limit) {
      for (uint32_t i = term_arity(terms, top.atom); i-- > 0;)
        vec_push(waiting, (Disjunct){term_arg(terms, top.atom, i), top.negated});
    } else {
      vec_push(*disjuncts, top);
    }
  }
  vec_free(waiting);
  map_free(&seen);
}

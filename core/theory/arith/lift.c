/* Pushes a comparison into the branches of an ite: (ite c a b) = k becomes (ite c (= a k) (= b k)).
 * A choice between numbers then needs no simplex at all. The result may have a formula for each
 * pair of an ite and a number, so the work is rationed. */
#include "theory/arith/internal.h"

enum { STEPS_AT_FIRST = 1 << 16, STEPS_PER_ITE = 256 };

static Map *results_of(Arith *arith, Op op) {
  return &arith->lifted[op == OP_EQ ? 0 : op == OP_LE ? 1 : 2];
}

/* NO_TERM for an ite that is still to be lifted. */
static Term known_result(Arith *arith, Comparison c) {
  const Term truth = choices_decide(&arith->choices, c);
  if (truth)
    return truth;
  if (term_op(arith->terms, c.subject) == OP_ITE)
    return map_get(results_of(arith, c.op), map_pair(c.subject, c.numeral));
  return rewrite(arith->terms,
                 (Application){c.op, SORT_BOOL, 0, 2, (Term[]){c.subject, c.numeral}});
}

static bool may_go_on(Arith *arith) {
  return arith->lift_steps++ < STEPS_AT_FIRST + (uint64_t)STEPS_PER_ITE * arith->choices.ites &&
         !budget_spend(arith->simplex.budget, 4);
}

/* Such a branch moves the threshold, and nothing would say that x >= 1, lifted, implies x >= 0. */
static bool adds_in_a_branch(const Terms *terms, const Term *args) {
  return term_op(terms, args[1]) == OP_ADD || term_op(terms, args[2]) == OP_ADD;
}

Term arith_lift(Arith *arith, Term atom) {
  Terms *terms = arith->terms;
  Comparison root;
  if (!is_ite_comparison(terms, atom, &root))
    return NO_TERM;
  Term result = known_result(arith, root);
  IdVec stack = {0};
  if (!result)
    vec_push(stack, root.subject);
  while (stack.size && may_go_on(arith)) {
    const Term *args = term_args(terms, vec_top(stack));
    if (root.op != OP_EQ && adds_in_a_branch(terms, args))
      break;
    const Term then = known_result(arith, (Comparison){root.op, args[1], root.numeral});
    const Term otherwise =
        then ? known_result(arith, (Comparison){root.op, args[2], root.numeral}) : NO_TERM;
    if (!otherwise) {
      vec_push(stack, args[then ? 2 : 1]);
      continue;
    }
    result = term_ite(terms, args[0], then, otherwise);
    map_put(results_of(arith, root.op), map_pair(vec_pop(stack), root.numeral), result);
  }
  if (stack.size)
    result = NO_TERM;
  vec_free(stack);
  return result;
}

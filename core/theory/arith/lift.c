/* Pushes a comparison into the branches of an ite: (ite c a b) = k becomes (ite c (= a k) (= b k)).
 * A choice between numbers then needs no simplex at all. The result may have a formula for each
 * pair of an ite and a number, so the work is rationed. */
#include "term/walk.h"
#include "theory/arith/internal.h"

enum { STEPS_AT_FIRST = 1 << 16 };

/* Its result for a term is the comparison of that term with `root.numeral`. */
typedef struct Lifter {
  Rebuilder rebuilder;
  Arith *arith;
  Comparison root;
  Map *results;
} Lifter;

static Term known_result(Rebuilder *rebuilder, Term term) {
  const Lifter *lifter = (Lifter *)rebuilder;
  const Comparison c = {lifter->root.op, term, lifter->root.numeral};
  const Term truth = choices_decide(&lifter->arith->choices, c);
  if (truth)
    return truth;
  if (term_op(rebuilder->terms, term) == OP_ITE)
    return map_get(lifter->results, map_pair(term, c.numeral));
  return rewrite(rebuilder->terms, (Application){c.op, SORT_BOOL, 0, 2, (Term[]){term, c.numeral}});
}

static void record_result(Rebuilder *rebuilder, Term ite, Term result) {
  const Lifter *lifter = (Lifter *)rebuilder;
  map_put(lifter->results, map_pair(ite, lifter->root.numeral), result);
}

static bool may_go_on(Arith *arith) {
  const uint64_t steps = (uint64_t)arith->options->arith_lift_steps * arith->choices.ites;
  return arith->lift_steps++ < STEPS_AT_FIRST + steps && !budget_spend(arith->simplex.budget, 4);
}

/* Such a branch moves the threshold, and nothing would say that x >= 1, lifted, implies x >= 0. */
static bool adds_in_a_branch(const Terms *terms, const Term *args) {
  return term_op(terms, args[1]) == OP_ADD || term_op(terms, args[2]) == OP_ADD;
}

static Term lift_ite(Rebuilder *rebuilder, Term ite) {
  const Lifter *lifter = (Lifter *)rebuilder;
  const Term *args = term_args(rebuilder->terms, ite);
  rebuilder->failed = !may_go_on(lifter->arith) ||
                      (lifter->root.op != OP_EQ && adds_in_a_branch(rebuilder->terms, args));
  const Term then = rebuilder->failed ? NO_TERM : rebuild_need(rebuilder, args[1]);
  const Term otherwise = then ? rebuild_need(rebuilder, args[2]) : NO_TERM;
  return otherwise ? term_ite(rebuilder->terms, args[0], then, otherwise) : NO_TERM;
}

Term arith_lift(Arith *arith, Term atom) {
  Comparison root;
  if (!arith->options->arith_lift || !is_ite_comparison(arith->terms, atom, &root))
    return NO_TERM;
  Map *results = &arith->lifted[root.op == OP_EQ ? 0 : root.op == OP_LE ? 1 : 2];
  Lifter lifter = {{arith->terms, .step = lift_ite, .known = known_result, .record = record_result},
                   arith,
                   root,
                   results};
  const Term result = rebuild(&lifter.rebuilder, root.subject);
  rebuilder_free(&lifter.rebuilder);
  return rewritten(arith->terms, REWRITE_ARITH_LIFT, result);
}

/* Which quantifiers the truth of the assertions rests on.
 *
 * A true disjunction needs one true disjunct, and an `ite` one branch. Everything else that the
 * search has assigned, in a popped scope or a case that does not apply, may be wrong in the model.
 */
#include "theory/quantifier/internal.h"

typedef struct Justification {
  AxiomTheory *axioms;
  Map truths; /* of the connectives that have no literal */
  Map seen;
  IdVec waiting;
} Justification;

static Term known_truth(const Justification *justification, Term formula) {
  const AxiomTheory *axioms = justification->axioms;
  const Lit lit = combiner_find_literal(axioms->combiner, formula);
  return lit ? term_bool(sat_value(axioms->sat, lit) > 0)
             : map_get(&justification->truths, formula);
}

static bool combine_truths(const Justification *justification, const TermInfo *info) {
  uint32_t true_count = 0;
  for (uint32_t i = 0; i < info->arity; i++)
    true_count += known_truth(justification, info->args[i]) == TERM_TRUE;
  switch (info->op) {
  case OP_NOT:
    return !true_count;
  case OP_AND:
    return true_count == info->arity;
  case OP_OR:
    return true_count;
  case OP_ITE: {
    const bool condition = known_truth(justification, info->args[0]) == TERM_TRUE;
    return known_truth(justification, info->args[condition ? 1 : 2]) == TERM_TRUE;
  }
  default:
    return true_count != 1;
  }
}

static bool is_connective(const Terms *terms, const TermInfo *info) {
  return info->op == OP_NOT || info->op == OP_AND || info->op == OP_OR || info->op == OP_ITE ||
         (info->op == OP_EQ && term_sort(terms, info->args[0]) == SORT_BOOL);
}

/* An atom lacks a literal only if its lemma was a tautology, where any value will do. */
static bool holds(Justification *justification, Term formula) {
  const Terms *terms = justification->axioms->terms;
  IdVec stack = {0};
  if (!known_truth(justification, formula))
    vec_push(stack, formula);
  while (stack.size) {
    const TermInfo *info = term_info(terms, vec_top(stack));
    const bool connective = is_connective(terms, info);
    const uint32_t waiting = stack.size;
    for (uint32_t i = 0; connective && i < info->arity; i++)
      if (!known_truth(justification, info->args[i]))
        vec_push(stack, info->args[i]);
    if (stack.size == waiting)
      map_put(&justification->truths, vec_pop(stack),
              term_bool(connective && combine_truths(justification, info)));
  }
  vec_free(stack);
  return known_truth(justification, formula) == TERM_TRUE;
}

static void require(Justification *justification, Term term) {
  if (term && term_is_open(justification->axioms->terms, term) &&
      map_add(&justification->seen, term))
    vec_push(justification->waiting, term);
}

static void justify_quantifier(Justification *justification, Term term) {
  AxiomTheory *axioms = justification->axioms;
  const uint32_t number = map_get(&axioms->number_of, term);
  if (!number)
    return;
  const Quantifier *quantifier = quantifier_at(axioms, number - 1);
  if (sat_value(axioms->sat, quantifier->lit) < 0) {
    vec_push(axioms->false_ones, number - 1);
    require(justification, quantifier->counterexample);
    return;
  }
  if (!quantifier->reduced)
    vec_push(axioms->true_ones, number - 1);
  vec_each (consequence, quantifier->consequences)
    require(justification, *consequence);
}

/* An argument that settles the junction, if possible one that costs nothing. */
static Term deciding_argument(Justification *justification, const TermInfo *info) {
  Term chosen = NO_TERM;
  for (uint32_t i = 0; i < info->arity; i++) {
    const Term arg = info->args[i];
    if (holds(justification, arg) != (info->op == OP_OR))
      continue;
    if (!term_is_open(justification->axioms->terms, arg) || map_get(&justification->seen, arg))
      return arg;
    chosen = chosen ? chosen : arg;
  }
  return chosen;
}

static void justify(Justification *justification, Term term) {
  const TermInfo *info = term_info(justification->axioms->terms, term);
  const Term deciding =
      info->op == OP_AND || info->op == OP_OR ? deciding_argument(justification, info) : NO_TERM;
  if (info->op == OP_FORALL) {
    justify_quantifier(justification, term);
  } else if (deciding) {
    require(justification, deciding);
  } else if (info->op == OP_ITE) {
    require(justification, info->args[0]);
    require(justification, info->args[holds(justification, info->args[0]) ? 1 : 2]);
  } else {
    for (uint32_t i = 0; i < info->arity; i++)
      require(justification, info->args[i]);
  }
}

void note_formula(AxiomTheory *axioms, Term formula) {
  const Terms *terms = axioms->terms;
  IdVec stack = {0};
  vec_push(stack, formula);
  while (stack.size) {
    const Term term = vec_pop(stack);
    if (!term_is_open(terms, term) || !map_add(&axioms->formula_parts, term))
      continue;
    if (term_op(terms, term) != OP_FORALL)
      ids_append(&stack, term_args(terms, term), term_arity(terms, term));
  }
  vec_free(stack);
}

void find_relevant_quantifiers(AxiomTheory *axioms) {
  Justification justification = {.axioms = axioms};
  IdVec formulas = {0};
  vec_clear(axioms->true_ones);
  vec_clear(axioms->false_ones);
  combiner_given_formulas(axioms->combiner, &formulas);
  vec_each (formula, formulas) {
    if (term_is_open(axioms->terms, *formula))
      note_formula(axioms, *formula);
    require(&justification, *formula);
  }
  /* These may come from another theory's lemma. */
  vec_each (quantifier, axioms->quantifiers)
    if (!map_get(&axioms->formula_parts, quantifier->term))
      require(&justification, quantifier->term);
  while (justification.waiting.size)
    justify(&justification, vec_pop(justification.waiting));
  ids_sort(axioms->true_ones.data, axioms->true_ones.size);
  budget_spend(axioms->budget, formulas.size + justification.seen.size);
  vec_free(formulas);
  map_free(&justification.truths);
  map_free(&justification.seen);
  vec_free(justification.waiting);
}

/* Relevancy: which quantifiers the truth of the assertions rests on.
 *
 * A true disjunction needs one true disjunct, and an `ite` one branch. Everything else that the
 * search has assigned, in a popped scope or a case that does not apply, may be wrong in the model.
 */
#include "theory/quantifier/internal.h"

typedef struct Justification {
  Rebuilder truths; /* of the connectives that have no literal */
  QuantifierTheory *theory;
  Map seen;
  IdVec waiting;
} Justification;

static Term known_truth(Rebuilder *truths, Term formula) {
  const QuantifierTheory *theory = ((Justification *)truths)->theory;
  const Lit lit = combiner_find_literal(theory->combiner, formula);
  return lit ? term_bool(sat_value(theory->sat, lit) > 0) : map_get(&truths->results, formula);
}

static bool combine_truths(const TermInfo *info, const Term *truths) {
  uint32_t true_count = 0;
  for (uint32_t i = 0; i < info->arity; i++)
    true_count += truths[i] == TERM_TRUE;
  switch (info->op) {
  case OP_NOT:
    return !true_count;
  case OP_AND:
    return true_count == info->arity;
  case OP_OR:
    return true_count;
  case OP_ITE:
    return truths[truths[0] == TERM_TRUE ? 1 : 2] == TERM_TRUE;
  default:
    return true_count != 1;
  }
}

static bool is_connective(const Terms *terms, const TermInfo *info) {
  return info->op == OP_NOT || info->op == OP_AND || info->op == OP_OR || info->op == OP_ITE ||
         (info->op == OP_EQ && term_sort(terms, info->args[0]) == SORT_BOOL);
}

/* An atom lacks a literal only if its lemma was a tautology, where any value will do. */
static Term find_truth(Rebuilder *truths, Term formula) {
  const TermInfo *info = term_info(truths->terms, formula);
  if (!is_connective(truths->terms, info))
    return TERM_FALSE;
  const Term *arguments = rebuild_arguments(truths, formula);
  return arguments ? term_bool(combine_truths(info, arguments)) : NO_TERM;
}

static bool holds(Justification *justification, Term formula) {
  return rebuild(&justification->truths, formula) == TERM_TRUE;
}

static void require(Justification *justification, Term term) {
  if (term && term_is_open(justification->theory->terms, term) &&
      map_add(&justification->seen, term))
    vec_push(justification->waiting, term);
}

static void justify_quantifier(Justification *justification, Term term) {
  QuantifierTheory *theory = justification->theory;
  const uint32_t number = map_get(&theory->number_of, term);
  if (!number)
    return;
  const Quantifier *quantifier = quantifier_at(theory, number - 1);
  if (sat_value(theory->sat, quantifier->lit) < 0) {
    vec_push(theory->false_ones, number - 1);
    require(justification, quantifier->counterexample);
    return;
  }
  if (!quantifier->reduced)
    vec_push(theory->true_ones, number - 1);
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
    if (!term_is_open(justification->theory->terms, arg) || map_get(&justification->seen, arg))
      return arg;
    chosen = chosen ? chosen : arg;
  }
  return chosen;
}

static void justify(Justification *justification, Term term) {
  const TermInfo *info = term_info(justification->theory->terms, term);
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

void note_formula(QuantifierTheory *theory, Term formula) {
  const Terms *terms = theory->terms;
  Walk walk = walk_from(terms, formula);
  walk_each (term, &walk)
    if (term_is_open(terms, term) && map_add(&theory->formula_parts, term) &&
        term_op(terms, term) != OP_FORALL)
      walk_enter(&walk, term);
  walk_free(&walk);
}

void find_relevant_quantifiers(QuantifierTheory *theory) {
  Justification justification = {{.terms = theory->terms, .step = find_truth, .known = known_truth},
                                 .theory = theory};
  IdVec formulas = {0};
  vec_clear(theory->true_ones);
  vec_clear(theory->false_ones);
  combiner_given_formulas(theory->combiner, &formulas);
  vec_each (formula, formulas) {
    if (term_is_open(theory->terms, *formula))
      note_formula(theory, *formula);
    require(&justification, *formula);
  }
  /* These may come from another theory's lemma. */
  vec_each (quantifier, theory->quantifiers)
    if (!map_get(&theory->formula_parts, quantifier->term))
      require(&justification, quantifier->term);
  while (justification.waiting.size)
    justify(&justification, vec_pop(justification.waiting));
  ids_sort(theory->true_ones.data, theory->true_ones.size);
  budget_spend(theory->budget, formulas.size + justification.seen.size);
  vec_free(formulas);
  rebuilder_free(&justification.truths);
  map_free(&justification.seen);
  vec_free(justification.waiting);
}

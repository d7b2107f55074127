/* Registration: gives each subterm its literal or node, arguments first.
 *
 * Theories call back in from their hooks, so each call keeps to its own part of the stack. Only the
 * outermost call for an assertion stops half-way for the budget, so theories always get their term.
 */
#include "combine/internal.h"

static bool push_if_new(Combiner *combiner, Term term) {
  if (registered_literal(combiner, term))
    return false;
  vec_push(combiner->stack, term);
  return true;
}

/* True if any were missing. They are pushed last to first, and so registered in order. */
static bool push_missing_arguments(Combiner *combiner, Term term) {
  const TermInfo info = *term_info(combiner->terms, term);
  bool missing = false;
  if (info.op == OP_AND || info.op == OP_OR) {
    const uint32_t base = combiner->leaves.size;
    collect_disjuncts(combiner, term);
    while (combiner->leaves.size > base)
      missing |= push_if_new(combiner, vec_pop(combiner->leaves) >> 1);
  } else if (info.op != OP_AT_MOST && !op_has((Op)info.op, TRAIT_BINDER)) {
    for (uint32_t i = info.arity; i-- > 0;)
      missing |= push_if_new(combiner, info.args[i]);
  }
  return missing;
}

/* An atom of a theory that this build lacks is left free; the evaluator has the last word. */
static Lit theory_atom(Combiner *combiner, TheoryId id, Term atom) {
  const TheorySlot *theory = combiner_theory(combiner, id);
  return theory->solver ? theory->solver->register_atom(theory->state, atom)
                        : new_literal(combiner);
}

static void register_equality(Combiner *combiner, Term atom) {
  const Sort sort = term_sort(combiner->terms, term_arg(combiner->terms, atom, 0));
  if (sort == SORT_BOOL) {
    ids_set(&combiner->literals, atom, encode_connective(combiner, atom));
  } else if (is_element_sort(combiner->terms, sort)) {
    const Lit lit = theory_atom(combiner, sort_theory(combiner->terms, sort), atom);
    ids_set(&combiner->literals, atom, lit);
    if (egraph_node(combiner->egraph, term_arg(combiner->terms, atom, 0)) &&
        egraph_node(combiner->egraph, term_arg(combiner->terms, atom, 1)))
      share_term(combiner, atom);
    else
      vec_push(combiner->loose_equalities, atom);
  } else {
    ids_set(&combiner->literals, atom, new_literal(combiner));
    share_term(combiner, atom);
  }
}

static void register_formula(Combiner *combiner, Term formula) {
  const Op op = term_op(combiner->terms, formula);
  const Var first_new = sat_var_count(combiner->sat);
  if (op == OP_EQ) {
    register_equality(combiner, formula);
  } else if (op == OP_AT_MOST) {
    ids_set(&combiner->literals, formula, register_bound(combiner, formula));
  } else if (op == OP_DISTINCT || op_has(op, TRAIT_CONGRUENT)) {
    ids_set(&combiner->literals, formula, new_literal(combiner));
    if (term_arity(combiner->terms, formula))
      share_application(combiner, formula);
    else if (!term_is_constant(combiner->terms, formula))
      share_term(combiner, formula);
  } else if (op_theory(op) == THEORY_CORE) {
    ids_set(&combiner->literals, formula, encode_connective(combiner, formula));
  } else {
    ids_set(&combiner->literals, formula, theory_atom(combiner, op_theory(op), formula));
  }
  const Var var = lit_var(registered_literal(combiner, formula));
  if (var >= first_new)
    ids_set(&combiner->formula_of_var, var, formula);
  if (is_partial(combiner) && var >= first_new && !combiner->gates.sat)
    sat_set_optional(combiner->sat, var, true);
  infer_name_literal(&combiner->inferences, registered_literal(combiner, formula), formula);
}

static void register_value_term(Combiner *combiner, Term term) {
  const Terms *terms = combiner->terms;
  const Op op = term_op(terms, term);
  const Sort sort = term_sort(terms, term);
  ids_set(&combiner->literals, term, LIT_TRUE);
  combiner_theory(combiner, sort_theory(terms, sort));
  if (op_has(op, TRAIT_CONGRUENT) && term_arity(terms, term)) {
    share_application(combiner, term);
  } else if (!is_element_sort(terms, sort) || (op_has(op, TRAIT_CONGRUENT) && op != OP_APPLY)) {
    share_term(combiner, term);
  }
}

static void register_term(Combiner *combiner, Term term) {
  const uint32_t base = combiner->stack.size;
  if (!push_if_new(combiner, term))
    return;
  while (combiner->stack.size > base) {
    const Term top = vec_top(combiner->stack);
    if (!base && combiner->interruptible && budget_spend(combiner->budget, 2)) {
      combiner->stack.size = base;
    } else if (registered_literal(combiner, top)) {
      combiner->stack.size--;
    } else if (!push_missing_arguments(combiner, top)) {
      if (term_is_constant(combiner->terms, top))
        vec_push(combiner->constants, top);
      if (term_sort(combiner->terms, top) == SORT_BOOL)
        register_formula(combiner, top);
      else
        register_value_term(combiner, top);
    }
  }
  combiner->broken |= combiner->budget->stopped != STOP_NONE;
}

Lit combiner_literal(Combiner *combiner, Term formula) {
  assert(term_sort(combiner->terms, formula) == SORT_BOOL);
  register_term(combiner, formula);
  const Lit lit = registered_literal(combiner, formula);
  assert(lit || combiner->broken);
  return lit ? lit : LIT_TRUE;
}

Lit combiner_find_literal(const Combiner *combiner, Term formula) {
  return registered_literal(combiner, formula);
}

Node combiner_node(Combiner *combiner, Term term) {
  register_term(combiner, term);
  return share_term(combiner, term);
}

/* Counts the parents of the terms that are new, for clausification to know what is shared. */
static void count_uses(Combiner *combiner, Term formula) {
  IdVec *stack = &combiner->stack;
  vec_push(*stack, formula);
  while (stack->size) {
    const Term term = vec_pop(*stack);
    if (registered_literal(combiner, term))
      continue;
    const uint32_t uses = ids_get(&combiner->uses, term);
    ids_set(&combiner->uses, term, uses + 1);
    /* A theory that needs relevancy must be there before the first literal. */
    if (!uses && op_has(term_op(combiner->terms, term), TRAIT_BINDER | TRAIT_LABEL))
      combiner_theory(combiner, op_theory(term_op(combiner->terms, term)));
    if (!uses)
      ids_append(stack, term_args(combiner->terms, term), term_arity(combiner->terms, term));
  }
}

void combiner_assert(Combiner *combiner, const Term *formulas, uint32_t count, Lit guard) {
  vec_cover(combiner->literals, terms_count(combiner->terms));
  vec_cover(combiner->uses, terms_count(combiner->terms));
  for (uint32_t i = 0; i < count; i++) {
    count_uses(combiner, formulas[i]);
    vec_push(combiner->given, (Given){formulas[i], guard});
  }
  combiner->interruptible = true;
  /* Gates are simplified by the literals that earlier formulas have fixed. */
  for (uint32_t i = 0; i < count && !combiner->broken && sat_fix_units(combiner->sat); i++)
    assert_formula(combiner, formulas[i], guard);
  combiner->interruptible = false;
}

Lit combiner_assumption(Combiner *combiner, Term formula) {
  if (combiner->broken)
    return LIT_TRUE;
  count_uses(combiner, formula);
  combiner->interruptible = true;
  const Lit lit = combiner_literal(combiner, formula);
  combiner->interruptible = false;
  if (map_add(&combiner->assumable, formula))
    vec_push(combiner->given, (Given){formula, lit});
  return lit;
}

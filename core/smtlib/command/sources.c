/* A quantifier keeps its variables through rewriting, splitting and the instantiation of those
 * around it, so they identify it. */
#include "smtlib/command/sources.h"

#include "term/walk.h"

/* Variables are numbered as they are read, so sorting by the first puts binders in that order. */
static void add_quantifiers(Sources *sources, IdVec *firsts, const Map *binder_of) {
  const Terms *terms = sources->terms;
  ids_sort(firsts->data, firsts->size);
  for (uint32_t i = 0; i < firsts->size; i++) {
    const Term binder = map_get(binder_of, firsts->data[i]);
    const SymbolInfo *first = symbol_info(terms, term_payload(terms, firsts->data[i]));
    for (uint32_t j = 0; j + 1 < term_arity(terms, binder); j++)
      map_put(&sources->quantifier_of, term_arg(terms, binder, j), sources->quantifiers.size);
    vec_push(sources->quantifiers,
             (WrittenQuantifier){sources->formula_count, i + 1, first->qid, first->skolemid});
  }
  vec_clear(*firsts);
}

static bool is_quantifier(const Terms *terms, Term term) {
  return op_has(term_op(terms, term), TRAIT_BINDER) &&
         !op_has(term_op(terms, term), TRAIT_TEMPLATE) &&
         term_op(terms, term_arg(terms, term, 0)) == OP_VARIABLE;
}

static void walk_body(Walk *walk, Term term) {
  if (!op_has(term_op(walk->terms, term), TRAIT_SYMBOL))
    return;
  const SymbolInfo *symbol = symbol_info(walk->terms, term_payload(walk->terms, term));
  if (symbol->body && symbol->kind != SYMBOL_WITNESS)
    walk_push(walk, symbol->body);
}

/* The written terms come first, since preprocessing may have merged their quantifiers. */
static void add_formula(Sources *sources, const Solver *solver, Walk *walk, Term formula) {
  const Terms *terms = sources->terms;
  IdVec firsts = {0};
  IdVec later = {0};
  Map binder_of = {0};
  sources->formula_count++;
  walk_push(walk, formula);
  for (bool written = true; walk->stack.size; written = false) {
    walk_each (term, walk) {
      map_put(&sources->formula_of, term, sources->formula_count);
      walk_enter(walk, term);
      walk_body(walk, term);
      if (solver_simplified(solver, term))
        vec_push(later, solver_simplified(solver, term));
      if (!written || !is_quantifier(terms, term))
        continue;
      const Term first = term_arg(terms, term, 0);
      if (!map_get(&sources->quantifier_of, first) && !map_get(&binder_of, first))
        vec_push(firsts, first);
      map_put(&binder_of, first, term);
    }
    SWAP(IdVec, walk->stack, later);
  }
  add_quantifiers(sources, &firsts, &binder_of);
  vec_free(firsts);
  vec_free(later);
  map_free(&binder_of);
}

Sources sources_of(const Decorum *session) {
  const Stack *stack = &session->stack;
  const Assumptions *assumptions = &session->outcome.assumptions;
  Sources sources = {.terms = session->parser.terms};
  Walk walk = {.terms = sources.terms};
  vec_cover(sources.quantifiers, UNTRACED_QUANTIFIERS + 1);
  for (uint32_t i = stack->pledges; i < stack->assertions.size; i++)
    add_formula(&sources, stack->solver, &walk, stack->assertions.data[i].formula);
  for (uint32_t i = 0; i < assumptions->texts.size; i++)
    add_formula(&sources, stack->solver, &walk, assumptions->formulas.data[i]);
  walk_free(&walk);
  return sources;
}

void sources_free(Sources *sources) {
  map_free(&sources->formula_of);
  vec_free(sources->quantifiers);
  map_free(&sources->quantifier_of);
}

/* Of several that have been merged, the outermost with a :qid, or else the outermost. */
uint32_t source_of_quantifier(const Sources *sources, Term quantifier) {
  if (!quantifier)
    return THEORY_AXIOMS;
  uint32_t found = UNTRACED_QUANTIFIERS;
  for (uint32_t i = term_arity(sources->terms, quantifier) - 1; i-- > 0;) {
    const uint32_t number =
        map_get(&sources->quantifier_of, term_arg(sources->terms, quantifier, i));
    if (number && (sources->quantifiers.data[number].qid || !sources->quantifiers.data[found].qid))
      found = number;
  }
  return found;
}

/* What a true quantifier implies without any search: simpler quantifiers, by miniscoping and
 * destructive equality resolution, or a bound on its sort. */
#include "theory/quantifier/internal.h"

/* Larger bodies are only searched for a bound. */
enum { CLAUSE_LIMIT = 1 << 16, BODY_LIMIT = 1 << 12 };

typedef struct Occurrences {
  Map terms;
  bool binder;
} Occurrences;

/* The open subterms outside sentences. False if they are too many. */
static bool find_occurrences(const Terms *terms, Term term, Occurrences *found) {
  IdVec stack = {0};
  vec_push(stack, term);
  while (stack.size && found->terms.size < BODY_LIMIT) {
    const Term top = vec_pop(stack);
    if (!term_is_open(terms, top) || term_is_sentence(terms, top) || !map_add(&found->terms, top))
      continue;
    found->binder |= term_op(terms, top) == OP_FORALL;
    ids_append(&stack, term_args(terms, top), term_arity(terms, top));
  }
  vec_free(stack);
  return found->terms.size < BODY_LIMIT;
}

/* Binds those of the quantifier's variables that occur in another body. */
static Term requantify(Terms *terms, Term quantifier, Term body) {
  Occurrences found = {0};
  const bool complete = find_occurrences(terms, body, &found);
  IdVec args = {0};
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++)
    if (!complete || map_get(&found.terms, term_arg(terms, quantifier, i)))
      vec_push(args, term_arg(terms, quantifier, i));
  vec_push(args, body);
  const Term result =
      args.size == 1 ? body
                     : rewrite(terms, (Application){OP_FORALL, SORT_BOOL, 0, args.size, args.data});
  vec_free(args);
  map_free(&found.terms);
  return result;
}

/* With n variables and c closed terms, a clause that needs two of them to be equal is false in a
 * sort of n + c elements. TERM_TRUE for any other clause. */
static Term implied_bound(Terms *terms, Term quantifier, const Disjuncts *clause) {
  const Sort sort = term_sort(terms, term_arg(terms, quantifier, 0));
  bool bounds = sort_kind(terms, sort) == KIND_DECLARED;
  Map sides = {0};
  vec_each (disjunct, *clause) {
    const TermInfo *atom = term_info(terms, disjunct->atom);
    bounds = bounds && atom->op == (disjunct->negated ? OP_DISTINCT : OP_EQ);
    uint32_t closed = 0;
    for (uint32_t i = 0; bounds && i < atom->arity; i++) {
      const Term side = atom->args[i];
      closed += !term_is_open(terms, side);
      bounds = term_sort(terms, side) == sort && closed < 2 &&
               (!term_is_open(terms, side) || term_op(terms, side) == OP_VARIABLE);
      map_add(&sides, side);
    }
  }
  const Term bound = bounds ? term_at_most(terms, sort, sides.size - 1) : TERM_TRUE;
  map_free(&sides);
  return bound;
}

/* Terms that list a sort's elements get classes, and so different values unless something objects.
 * Otherwise the first candidate would make them all equal, and shrink the sort to fit. */
static void register_listed_terms(QuantifierTheory *theory, const Disjuncts *clause) {
  vec_each (disjunct, *clause) {
    const TermInfo atom = *term_info(theory->terms, disjunct->atom);
    for (uint32_t i = 0; i < atom.arity; i++)
      if (!term_is_open(theory->terms, atom.args[i]))
        combiner_node(theory->combiner, atom.args[i]);
  }
}

static Term split_conjunction(Terms *terms, Term quantifier) {
  Disjuncts negations = {0};
  IdVec parts = {0};
  clause_of(terms, binder_body(terms, quantifier), true, BODY_LIMIT, &negations);
  for (uint32_t i = 0; negations.size > 1 && i < negations.size; i++) {
    const Term conjunct = term_not(terms, disjunct_term(terms, negations.data[i]));
    vec_push(parts, requantify(terms, quantifier, conjunct));
  }
  const Term result = parts.size ? term_and_all(terms, parts.data, parts.size) : NO_TERM;
  vec_free(negations);
  vec_free(parts);
  return result;
}

static Term pull_out_closed_disjuncts(Terms *terms, Term quantifier, const Disjuncts *clause) {
  IdVec open = {0};
  IdVec closed = {0};
  vec_each (disjunct, *clause) {
    const Term formula = disjunct_term(terms, *disjunct);
    const bool varies = term_is_open(terms, formula) && !term_is_sentence(terms, disjunct->atom);
    ids_append(varies ? &open : &closed, &formula, 1);
  }
  Term result = NO_TERM;
  if (closed.size) {
    vec_push(closed, requantify(terms, quantifier, term_or_all(terms, open.data, open.size)));
    result = term_or_all(terms, closed.data, closed.size);
  }
  vec_free(open);
  vec_free(closed);
  return result;
}

static bool can_replace(const Terms *terms, Term variable, Term replacement) {
  Occurrences found = {0};
  const bool can = term_op(terms, variable) == OP_VARIABLE &&
                   find_occurrences(terms, replacement, &found) && !map_get(&found.terms, variable);
  map_free(&found.terms);
  return can;
}

/* A disjunct x != t leaves only the instance for t. A nested quantifier might capture the variables
 * of an open t. */
static Term resolve_equality(QuantifierTheory *theory, Term quantifier, const Disjuncts *clause,
                             bool nested) {
  Terms *terms = theory->terms;
  vec_each (disjunct, *clause) {
    if (!disjunct->negated || term_op(terms, disjunct->atom) != OP_EQ)
      continue;
    const Term *sides = term_args(terms, disjunct->atom);
    for (int side = 0; side < 2; side++) {
      if ((nested && term_is_open(terms, sides[!side])) ||
          !can_replace(terms, sides[side], sides[!side]))
        continue;
      const Term body = normalize_instance(&theory->normalizer, binder_body(terms, quantifier), 1,
                                           &sides[side], &sides[!side]);
      return body ? requantify(terms, quantifier, body) : NO_TERM;
    }
  }
  return NO_TERM;
}

static Term simplify(QuantifierTheory *theory, Term quantifier, const Disjuncts *clause,
                     bool split) {
  Terms *terms = theory->terms;
  const Term body = binder_body(terms, quantifier);
  Occurrences found = {0};
  Term simpler = NO_TERM;
  if (find_occurrences(terms, body, &found)) {
    simpler = split ? split_conjunction(terms, quantifier) : NO_TERM;
    if (!simpler)
      simpler = resolve_equality(theory, quantifier, clause, found.binder);
    if (!simpler && split)
      simpler = pull_out_closed_disjuncts(terms, quantifier, clause);
    if (!simpler && (!theory->ematcher || !binder_annotation(terms, quantifier)))
      simpler = requantify(terms, quantifier, body);
  }
  budget_spend(theory->budget, 4 * found.terms.size);
  map_free(&found.terms);
  return simpler == quantifier ? NO_TERM : simpler;
}

Term simplify_quantifier(QuantifierTheory *theory, Term quantifier, bool split) {
  Disjuncts clause = {0};
  clause_of(theory->terms, binder_body(theory->terms, quantifier), false, CLAUSE_LIMIT, &clause);
  const Term simpler = theory->terms->options->quantifier_simplify
                           ? simplify(theory, quantifier, &clause, split)
                           : NO_TERM;
  vec_free(clause);
  return simpler;
}

/* Two disjuncts may be copies of one quantifier, and then only the first can give up its variables.
 */
Term pull_in_quantifiers(Terms *terms, Term quantifier) {
  Disjuncts clause = {0};
  IdVec args = {0};
  IdVec disjuncts = {0};
  Map bound = {0};
  clause_of(terms, binder_body(terms, quantifier), false, BODY_LIMIT, &clause);
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    vec_push(args, term_arg(terms, quantifier, i));
    map_add(&bound, vec_top(args));
  }
  vec_each (disjunct, clause) {
    const Term atom = disjunct->atom;
    bool pulls = !disjunct->negated && term_op(terms, atom) == OP_FORALL;
    for (uint32_t i = 0; pulls && i < binder_variable_count(terms, atom); i++)
      pulls = map_add(&bound, term_arg(terms, atom, i));
    if (pulls)
      ids_append(&args, term_args(terms, atom), binder_variable_count(terms, atom));
    const Term formula = pulls ? binder_body(terms, atom) : disjunct_term(terms, *disjunct);
    vec_push(disjuncts, formula);
  }
  const bool grown = args.size > binder_variable_count(terms, quantifier);
  const Term body = term_or_all(terms, disjuncts.data, disjuncts.size);
  vec_push(args, body);
  const Term result =
      grown ? rewrite(terms, (Application){OP_FORALL, SORT_BOOL, 0, args.size, args.data})
            : NO_TERM;
  vec_free(clause);
  vec_free(args);
  vec_free(disjuncts);
  map_free(&bound);
  return result;
}

void reduce_quantifier(QuantifierTheory *theory, uint32_t number) {
  Terms *terms = theory->terms;
  const Term quantifier = quantifier_at(theory, number)->term;
  Disjuncts clause = {0};
  clause_of(terms, binder_body(terms, quantifier), false, CLAUSE_LIMIT, &clause);
  const Term simpler =
      terms->options->quantifier_simplify ? simplify(theory, quantifier, &clause, true) : NO_TERM;
  quantifier_at(theory, number)->reduced = simpler != NO_TERM;
  const Term consequence = simpler ? simpler : implied_bound(terms, quantifier, &clause);
  add_consequence(theory, number, RULE_QUANTIFIER_REDUCTION, consequence, NULL);
  if (!simpler && consequence != TERM_TRUE)
    register_listed_terms(theory, &clause);
  vec_free(clause);
}

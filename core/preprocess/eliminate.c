/* Solving top-level equalities for constants. Every conjunct may propose one definition; one search
 * through all of them then withdraws enough to leave no cycle. */
#include "preprocess/internal.h"

enum { UNSEEN, OPEN, CLOSED };

typedef struct Step {
  Term term;
  uint32_t next;
} Step;

typedef struct Elimination {
  Preprocessor *preprocessor;
  Map proposals; /* constant to definition; a withdrawn one maps to itself */
  IdVec states;  /* by term */
  VEC(Step) path;
  Map bodies;           /* by recursive function: where its list starts, from 1 */
  IdVec body_constants; /* lists that each end with NO_TERM */
} Elimination;

static bool is_eligible(void *context, Term term) {
  Elimination *elimination = context;
  return term_is_constant(elimination->preprocessor->terms, term) &&
         !preprocessor_is_live(elimination->preprocessor, term) &&
         !map_get(&elimination->proposals, term);
}

static bool solve(Elimination *elimination, Term conjunct, Term *constant, Term *definition) {
  Terms *terms = elimination->preprocessor->terms;
  const bool negated = term_op(terms, conjunct) == OP_NOT;
  const Term atom = negated ? term_arg(terms, conjunct, 0) : conjunct;
  if (is_eligible(elimination, atom)) {
    *constant = atom;
    *definition = term_bool(!negated);
    return true;
  }
  if (term_op(terms, atom) != OP_EQ)
    return false;
  const Term *sides = term_args(terms, atom);
  const Sort sort = term_sort(terms, sides[0]);
  for (int side = 1; side >= 0 && (!negated || sort == SORT_BOOL); side--) {
    if (is_eligible(elimination, sides[side])) {
      *constant = sides[side];
      *definition = negated ? term_not(terms, sides[!side]) : sides[!side];
      return true;
    }
  }
  for (TheoryId id = 0; id < THEORY_COUNT; id++) {
    const TheoryPreprocessor *theory = theory_table[id]->preprocessor;
    if (theory && theory->solve &&
        theory->solve(terms, conjunct, is_eligible, elimination, constant, definition))
      return true;
  }
  return false;
}

static Term proposal_for(const Elimination *elimination, Term term) {
  const Term definition = map_get(&elimination->proposals, term);
  return definition == term ? NO_TERM : definition;
}

static Term body_constant(Elimination *elimination, Symbol function, uint32_t position) {
  IdVec *constants = &elimination->body_constants;
  if (!map_get(&elimination->bodies, function)) {
    map_put(&elimination->bodies, function, constants->size + 1);
    list_body_constants(elimination->preprocessor->terms, function, constants);
    vec_push(*constants, NO_TERM);
  }
  return ids_get(constants, map_get(&elimination->bodies, function) - 1 + position);
}

/* NO_TERM after the last. A recursive call also depends on the constants in its raw body, which may
 * have been eliminated before. */
static Term next_successor(Elimination *elimination, Step *step) {
  const Terms *terms = elimination->preprocessor->terms;
  const uint32_t position = step->next++;
  if (term_is_constant(terms, step->term)) {
    const Term earlier = preprocessor_definition(elimination->preprocessor, step->term);
    if (position)
      return NO_TERM;
    return earlier ? earlier : proposal_for(elimination, step->term);
  }
  const TermInfo *info = term_info(terms, step->term);
  if (position < info->arity)
    return info->args[position];
  return info->op == OP_RECURSE ? body_constant(elimination, info->payload, position - info->arity)
                                : NO_TERM;
}

/* Terms and earlier definitions form no cycle, so the one just found passes through the latest
 * proposal on the path. */
static void withdraw_latest(Elimination *elimination) {
  while (!proposal_for(elimination, vec_top(elimination->path).term))
    ids_set(&elimination->states, vec_pop(elimination->path).term, UNSEEN);
  const Term constant = vec_top(elimination->path).term;
  map_put(&elimination->proposals, constant, constant);
}

static bool break_cycles(Elimination *elimination, Term constant) {
  if (ids_get(&elimination->states, constant) == CLOSED)
    return true;
  ids_set(&elimination->states, constant, OPEN);
  vec_push(elimination->path, (Step){constant, 0});
  while (elimination->path.size) {
    if (budget_spend(elimination->preprocessor->budget, 1))
      return false;
    const Term next = next_successor(elimination, &vec_top(elimination->path));
    if (!next) {
      ids_set(&elimination->states, vec_pop(elimination->path).term, CLOSED);
    } else if (ids_get(&elimination->states, next) == OPEN) {
      withdraw_latest(elimination);
    } else if (ids_get(&elimination->states, next) == UNSEEN &&
               !preprocessor_is_live(elimination->preprocessor, next)) {
      ids_set(&elimination->states, next, OPEN);
      vec_push(elimination->path, (Step){next, 0});
    }
  }
  return true;
}

static void adopt_proposals(Elimination *elimination, const IdVec *solved, IdVec *conjuncts) {
  uint32_t kept = 0;
  for (uint32_t i = 0; i < conjuncts->size; i++) {
    const Term constant = solved->data[i];
    const Term definition = constant ? proposal_for(elimination, constant) : NO_TERM;
    if (definition)
      preprocessor_define(elimination->preprocessor, constant, definition);
    else
      conjuncts->data[kept++] = conjuncts->data[i];
  }
  conjuncts->size = kept;
}

/* If the constant is used nowhere else, its definition's applications would leave the problem, and
 * no trigger would see them. */
static bool may_be_matched(const Terms *terms, Term definition) {
  bool applies = false;
  for (uint32_t i = 0; terms->has_triggers && i < term_arity(terms, definition); i++)
    applies |= term_arity(terms, term_arg(terms, definition, i)) > 0;
  return applies || (terms->has_triggers && term_arity(terms, definition) &&
                     op_has(term_op(terms, definition), TRAIT_CONGRUENT));
}

bool eliminate_constants(Preprocessor *preprocessor, void *state, IdVec *conjuncts) {
  (void)state;
  Elimination elimination = {.preprocessor = preprocessor};
  IdVec solved = {0};
  const uint32_t count = conjuncts->size;
  vec_cover(solved, count);
  for (uint32_t i = 0; i < count && !budget_spend(preprocessor->budget, 1); i++) {
    Term constant = NO_TERM;
    Term definition = NO_TERM;
    /* The model may be unable to evaluate a quantifier that the search has not seen. */
    if (solve(&elimination, conjuncts->data[i], &constant, &definition) &&
        !term_is_open(preprocessor->terms, definition) &&
        !may_be_matched(preprocessor->terms, definition)) {
      solved.data[i] = constant;
      map_put(&elimination.proposals, constant, definition);
    }
  }
  bool acyclic = true;
  for (uint32_t i = 0; i < count && acyclic; i++)
    acyclic = !solved.data[i] || break_cycles(&elimination, solved.data[i]);
  if (acyclic)
    adopt_proposals(&elimination, &solved, conjuncts);
  map_free(&elimination.proposals);
  vec_free(elimination.states);
  vec_free(elimination.path);
  map_free(&elimination.bodies);
  vec_free(elimination.body_constants);
  vec_free(solved);
  return conjuncts->size < count;
}

/* Which terms the search has been given. */
#include "preprocess/internal.h"

bool preprocessor_is_live(const Preprocessor *preprocessor, Term term) {
  return term < preprocessor->states.size && preprocessor->states.data[term].marks & MARK_LIVE;
}

uint32_t preprocessor_live_count(const Preprocessor *preprocessor) {
  return preprocessor->live_count;
}

uint32_t preprocessor_dead_count(const Preprocessor *preprocessor) {
  return preprocessor->was_live.size - preprocessor->live_count;
}

void preprocessor_forget_dead(Preprocessor *preprocessor) {
  uint32_t kept = 0;
  vec_each (term, preprocessor->was_live) {
    if (preprocessor_is_live(preprocessor, *term))
      preprocessor->was_live.data[kept++] = *term;
    else
      term_state(preprocessor, *term)->marks &= ~MARK_WAS_LIVE;
  }
  preprocessor->was_live.size = kept;
}

uint64_t preprocessor_revivals(const Preprocessor *preprocessor) {
  return preprocessor->revivals;
}

/* It stops with the budget, and the whole batch is then undone. */
void preprocessor_make_live(Preprocessor *preprocessor, Term formula) {
  IdVec *stack = &preprocessor->stack;
  vec_push(*stack, formula);
  while (stack->size) {
    if (budget_spend(preprocessor->budget, 2)) {
      vec_clear(*stack);
      return;
    }
    const Term term = vec_pop(*stack);
    TermState *state = term_state(preprocessor, term);
    if (state->marks & MARK_LIVE)
      continue;
    if (state->marks & MARK_WAS_LIVE)
      preprocessor->revivals++;
    else
      vec_push(preprocessor->was_live, term);
    state->marks |= MARK_LIVE | MARK_WAS_LIVE;
    preprocessor->live_count++;
    record_change(preprocessor, CHANGE_LIVE, term);
    const TermInfo *info = term_info(preprocessor->terms, term);
    ids_append(stack, info->args, info->arity);
    if (info->op == OP_RECURSE)
      vec_push(preprocessor->unpinned, info->payload);
  }
}

void list_body_constants(const Terms *terms, Symbol function, IdVec *constants) {
  Walk walk = walk_from(terms, symbol_info(terms, function)->body);
  walk_each (term, &walk) {
    walk_enter(&walk, term);
    if (term_op(terms, term) == OP_CALL || term_op(terms, term) == OP_RECURSE)
      walk_push(&walk, symbol_info(terms, term_payload(terms, term))->body);
    else if (term_is_constant(terms, term))
      vec_push(*constants, term);
  }
  walk_free(&walk);
}

/* The search unfolds recursive functions from their raw bodies, so it must know the constants in
 * those: each becomes live, and is tied to its definition if it has one. */
bool pin_recursive_definitions(Preprocessor *preprocessor, IdVec *formulas) {
  IdVec constants = {0};
  bool finished = true;
  while (finished && (preprocessor->unpinned.size || constants.size)) {
    if (!constants.size) {
      const Symbol function = vec_pop(preprocessor->unpinned);
      if (ids_get(&preprocessor->pinned, function))
        continue;
      ids_set(&preprocessor->pinned, function, true);
      record_change(preprocessor, CHANGE_PINNED, function);
      list_body_constants(preprocessor->terms, function, &constants);
      continue;
    }
    const Term constant = vec_pop(constants);
    const Term simplified = rebuild(&preprocessor->simplifier, constant);
    finished = simplified != NO_TERM;
    if (finished) {
      vec_push(*formulas, term_eq(preprocessor->terms, constant, simplified));
      preprocessor_make_live(preprocessor, vec_top(*formulas));
      preprocessor_make_live(preprocessor, constant);
    }
  }
  vec_free(constants);
  return finished;
}

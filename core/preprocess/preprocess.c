#include "preprocess/internal.h"

/* Each round rewrites the batch again, and later ones find little. */
enum { ELIMINATION_ROUNDS = 4 };

Preprocessor *preprocessor_new(Terms *terms, Budget *budget) {
  Preprocessor *preprocessor = NEW(Preprocessor);
  preprocessor->terms = terms;
  preprocessor->budget = budget;
  preprocessor->choices.terms = terms;
  preprocessor->epoch = 1;
  return preprocessor;
}

void preprocessor_free(Preprocessor *preprocessor) {
  choices_free(&preprocessor->choices);
  vec_free(preprocessor->states);
  vec_free(preprocessor->trail);
  vec_free(preprocessor->model_changes);
  vec_free(preprocessor->was_live);
  vec_free(preprocessor->sort_marks);
  vec_free(preprocessor->pinned);
  vec_free(preprocessor->unpinned);
  vec_free(preprocessor->memory_users);
  vec_free(preprocessor->stack);
  vec_free(preprocessor->arguments);
  free(preprocessor);
}

void record_change(Preprocessor *preprocessor, ChangeKind kind, Term term) {
  if (kind == CHANGE_DEFINITION || kind == CHANGE_ALIAS)
    vec_push(preprocessor->model_changes, preprocessor->trail.size);
  vec_push(preprocessor->trail, (Change){kind, term});
}

uint32_t preprocessor_mark(const Preprocessor *preprocessor) {
  return preprocessor->trail.size;
}

void preprocessor_undo(Preprocessor *preprocessor, uint32_t mark) {
  while (preprocessor->trail.size > mark) {
    const Change change = vec_pop(preprocessor->trail);
    if (change.kind == CHANGE_PINNED) {
      preprocessor->pinned.data[change.term] = false;
    } else if (change.kind == CHANGE_IMAGE) {
      term_state(preprocessor, change.term)->image = NO_TERM;
    } else if (change.kind == CHANGE_DEFINITION) {
      term_state(preprocessor, change.term)->definition = NO_TERM;
    } else if (change.kind == CHANGE_EXPANDED) {
      refund_read(preprocessor, change.term);
    } else if (change.kind == CHANGE_LIVE) {
      term_state(preprocessor, change.term)->marks &= ~MARK_LIVE;
      preprocessor->live_count--;
      if (preprocessor->memory_users.size && vec_top(preprocessor->memory_users) == change.term)
        preprocessor->memory_users.size--;
    }
  }
  while (preprocessor->model_changes.size && vec_top(preprocessor->model_changes) >= mark)
    preprocessor->model_changes.size--;
  if (!mark) {
    vec_each (marks, preprocessor->sort_marks)
      *marks &= ~SORT_TAGGED;
    preprocessor->restart = false;
  }
  vec_clear(preprocessor->unpinned);
}

/* Appends the conjuncts of a formula that are not in `seen`. */
static void split_conjuncts(Preprocessor *preprocessor, Term formula, Map *seen, IdVec *conjuncts) {
  Terms *terms = preprocessor->terms;
  IdVec *stack = &preprocessor->stack;
  vec_push(*stack, formula);
  while (stack->size) {
    const Term term = vec_pop(*stack);
    if (term == TERM_TRUE || !map_add(seen, term))
      continue;
    const bool negated = term_op(terms, term) == OP_NOT;
    const Term inner = negated ? term_arg(terms, term, 0) : term;
    if (term_op(terms, inner) != (negated ? OP_OR : OP_AND)) {
      vec_push(*conjuncts, term);
      continue;
    }
    for (uint32_t i = term_arity(terms, inner); i-- > 0;) {
      const Term part = term_arg(terms, inner, i);
      vec_push(*stack, negated ? term_not(terms, part) : part);
    }
  }
}

static bool rewrite_conjuncts(Preprocessor *preprocessor, IdVec *conjuncts) {
  IdVec simplified = {0};
  Map seen = {0};
  bool finished = true;
  for (uint32_t i = 0; i < conjuncts->size && finished; i++) {
    const Term image = image_of(preprocessor, conjuncts->data[i]);
    finished = image != NO_TERM;
    if (finished)
      split_conjuncts(preprocessor, image, &seen, &simplified);
  }
  if (map_get(&seen, TERM_FALSE)) {
    vec_clear(simplified);
    vec_push(simplified, TERM_FALSE);
  }
  map_free(&seen);
  vec_free(*conjuncts);
  *conjuncts = simplified;
  return finished;
}

static bool simplify(Preprocessor *preprocessor, IdVec *conjuncts) {
  if (!rewrite_conjuncts(preprocessor, conjuncts))
    return false;
  learn_common_equalities(preprocessor, conjuncts);
  for (uint32_t round = 0; round < ELIMINATION_ROUNDS; round++) {
    join_cases(preprocessor, conjuncts);
    join_tables(preprocessor, conjuncts);
    if (!eliminate_constants(preprocessor, conjuncts))
      break;
    if (!rewrite_conjuncts(preprocessor, conjuncts))
      return false;
  }
  return !retire_memories(preprocessor, conjuncts) || rewrite_conjuncts(preprocessor, conjuncts);
}

Preprocessed preprocess(Preprocessor *preprocessor, const IdVec *assertions, IdVec *tracked,
                        IdVec *formulas) {
  IdVec conjuncts = {0};
  ids_append(&conjuncts, assertions->data, assertions->size);
  bool finished = simplify(preprocessor, &conjuncts);
  for (uint32_t i = 0; i < tracked->size && finished; i++) {
    tracked->data[i] = image_of(preprocessor, tracked->data[i]);
    finished = tracked->data[i] != NO_TERM;
  }
  if (finished) {
    vec_each (formula, conjuncts)
      make_live(preprocessor, *formula);
    vec_each (formula, *tracked)
      make_live(preprocessor, *formula);
    ids_append(formulas, conjuncts.data, conjuncts.size);
    finished = pin_recursive_definitions(preprocessor, formulas);
  }
  vec_free(conjuncts);
  if (preprocessor->restart)
    return PREPROCESS_RESTART;
  return finished && !preprocessor->budget->stopped ? PREPROCESSED : PREPROCESS_STOPPED;
}

void preprocessor_extend_model(Preprocessor *preprocessor, Model *model) {
  vec_each (position, preprocessor->model_changes) {
    const Change change = preprocessor->trail.data[*position];
    if (change.kind == CHANGE_DEFINITION)
      model_define(model, change.term, term_state(preprocessor, change.term)->definition);
  }
  number_tags(preprocessor, model);
}

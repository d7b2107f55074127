#include "preprocess/internal.h"

Preprocessor *preprocessor_new(Terms *terms, Budget *budget) {
  Preprocessor *preprocessor = NEW(Preprocessor);
  preprocessor->terms = terms;
  preprocessor->budget = budget;
  preprocessor->simplifier = simplifier_of(terms, budget);
  preprocessor->epoch = 1;
  schedule_passes(preprocessor);
  return preprocessor;
}

void preprocessor_free(Preprocessor *preprocessor) {
  for (TheoryId id = 0; id < THEORY_COUNT; id++) {
    if (preprocessor->theory_states[id] && theory_table[id]->preprocessor->release)
      theory_table[id]->preprocessor->release(preprocessor->theory_states[id]);
    free(preprocessor->theory_states[id]);
  }
  for (PassStage stage = 0; stage < PASS_STAGES; stage++)
    vec_free(preprocessor->stages[stage]);
  rebuilder_free(&preprocessor->simplifier);
  vec_free(preprocessor->states);
  vec_free(preprocessor->trail);
  vec_free(preprocessor->model_changes);
  vec_free(preprocessor->was_live);
  vec_free(preprocessor->sort_marks);
  vec_free(preprocessor->pinned);
  vec_free(preprocessor->unpinned);
  vec_free(preprocessor->stack);
  free(preprocessor);
}

void record_change(Preprocessor *preprocessor, ChangeKind kind, Term term) {
  if (kind == CHANGE_DEFINITION || kind == CHANGE_ALIAS)
    vec_push(preprocessor->model_changes, preprocessor->trail.size);
  vec_push(preprocessor->trail, (Change){kind, term});
}

Terms *preprocessor_terms(const Preprocessor *preprocessor) {
  return preprocessor->terms;
}

Budget *preprocessor_budget(const Preprocessor *preprocessor) {
  return preprocessor->budget;
}

void preprocessor_record(Preprocessor *preprocessor, TheoryId theory, Term term) {
  vec_push(preprocessor->trail, (Change){CHANGE_THEORY + theory, term});
}

Term preprocessor_definition(const Preprocessor *preprocessor, Term term) {
  return term < preprocessor->states.size ? preprocessor->states.data[term].definition : NO_TERM;
}

Term preprocessor_simplified(const Preprocessor *preprocessor, Term term) {
  return term < preprocessor->states.size ? preprocessor->states.data[term].simplified : NO_TERM;
}

void preprocessor_define(Preprocessor *preprocessor, Term constant, Term definition) {
  assert(!preprocessor_definition(preprocessor, constant));
  term_state(preprocessor, constant)->definition = definition;
  record_change(preprocessor, CHANGE_DEFINITION, constant);
}

uint32_t preprocessor_mark(const Preprocessor *preprocessor) {
  return preprocessor->trail.size;
}

void preprocessor_undo(Preprocessor *preprocessor, uint32_t mark) {
  assert(mark <= preprocessor->trail.size);
  while (preprocessor->trail.size > mark) {
    const Change change = vec_pop(preprocessor->trail);
    if (change.kind == CHANGE_PINNED) {
      preprocessor->pinned.data[change.term] = false;
    } else if (change.kind == CHANGE_SIMPLIFIED) {
      term_state(preprocessor, change.term)->simplified = NO_TERM;
    } else if (change.kind == CHANGE_DEFINITION) {
      term_state(preprocessor, change.term)->definition = NO_TERM;
    } else if (change.kind == CHANGE_LIVE) {
      preprocessor->states.data[change.term].marks &= ~MARK_LIVE;
      preprocessor->live_count--;
    } else if (change.kind >= CHANGE_THEORY) {
      const TheoryId id = change.kind - CHANGE_THEORY;
      theory_table[id]->preprocessor->undo(preprocessor->terms, preprocessor->theory_states[id],
                                           change.term);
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
    const Term formula = rebuild(&preprocessor->simplifier, conjuncts->data[i]);
    finished = formula != NO_TERM;
    if (finished)
      split_conjuncts(preprocessor, formula, &seen, &simplified);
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
  for (PassStage stage = PASS_FIRST; stage <= PASS_ROUND; stage++) {
    const uint32_t rounds =
        stage == PASS_ROUND ? preprocessor->terms->options->preprocess_rounds : 1;
    for (uint32_t i = 0; i < rounds && run_batch_passes(preprocessor, stage, conjuncts); i++)
      if (!rewrite_conjuncts(preprocessor, conjuncts))
        return false;
  }
  return true;
}

Preprocessed preprocess(Preprocessor *preprocessor, const IdVec *assertions, IdVec *tracked,
                        IdVec *formulas) {
  IdVec conjuncts = {0};
  ids_append(&conjuncts, assertions->data, assertions->size);
  bool finished = simplify(preprocessor, &conjuncts);
  for (uint32_t i = 0; i < tracked->size && finished; i++) {
    tracked->data[i] = rebuild(&preprocessor->simplifier, tracked->data[i]);
    finished = tracked->data[i] != NO_TERM;
  }
  if (finished) {
    vec_each (formula, conjuncts)
      preprocessor_make_live(preprocessor, *formula);
    vec_each (formula, *tracked)
      preprocessor_make_live(preprocessor, *formula);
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

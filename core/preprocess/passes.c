/* The table of passes, and how they run. */
#include "preprocess/internal.h"
#include "preprocess/symmetry.h"
#include "term/describe.h"

static bool add_symmetry_clauses(Preprocessor *preprocessor, void *state, IdVec *formulas) {
  (void)state;
  const uint32_t count = formulas->size;
  break_symmetries(preprocessor->terms, preprocessor->budget, formulas, preprocessor->live_count,
                   formulas);
  return formulas->size > count;
}

static const Pass general_passes[] = {
    {PASS_SWITCH(preprocess_records), PASS_DEFINE, KEEPS_SATISFIABILITY, .on_term = split_record},
    {PASS_SWITCH(preprocess_tags), PASS_EXPAND, KEEPS_SATISFIABILITY, .on_term = alias_for_tags},
    {PASS_SWITCH(preprocess_common_equalities), PASS_FIRST, KEEPS_EQUIVALENCE,
     .on_batch = learn_common_equalities},
    {PASS_SWITCH(preprocess_eliminate), PASS_ROUND, KEEPS_SATISFIABILITY,
     .on_batch = eliminate_constants},
    {PASS_SWITCH(preprocess_symmetry), PASS_HARD, KEEPS_SATISFIABILITY,
     .on_batch = add_symmetry_clauses},
    {0},
};

static void schedule(Preprocessor *preprocessor, const Pass *passes, void *state) {
  for (const Pass *pass = passes; pass && pass->name; pass++)
    if (option_get(preprocessor->terms->options, &(OptionInfo){.offset = pass->switch_offset}))
      vec_push(preprocessor->stages[pass->stage], (ScheduledPass){pass, state});
}

/* A later theory is built on earlier ones, so its passes come first. The general ones come last. */
void schedule_passes(Preprocessor *preprocessor) {
  for (TheoryId id = THEORY_COUNT; id--;) {
    const TheoryPreprocessor *theory = theory_table[id]->preprocessor;
    if (!theory)
      continue;
    if (theory->state_size)
      preprocessor->theory_states[id] = memory_zeroed(1, theory->state_size);
    schedule(preprocessor, theory->passes, preprocessor->theory_states[id]);
  }
  schedule(preprocessor, general_passes, NULL);
}

Term run_term_passes(Preprocessor *preprocessor, PassStage stage, Term term) {
  vec_each (scheduled, preprocessor->stages[stage]) {
    const Term result = scheduled->pass->on_term(preprocessor, scheduled->state, term);
    if (!result)
      continue;
    if (is_traced(preprocessor->terms->options, MODULE_PREPROCESS))
      trace_term(preprocessor->terms, MODULE_PREPROCESS, scheduled->pass->name, result);
    return result;
  }
  return NO_TERM;
}

static bool run_batch_pass(Preprocessor *preprocessor, ScheduledPass scheduled, IdVec *conjuncts) {
  const Pass *pass = scheduled.pass;
  const uint32_t count = conjuncts->size;
  const uint32_t model_changes = preprocessor->model_changes.size;
  const bool changed = pass->on_batch(preprocessor, scheduled.state, conjuncts);
  const uint32_t defined = preprocessor->model_changes.size - model_changes;
  assert(!defined || (changed && pass->keeps == KEEPS_SATISFIABILITY));
  if (changed)
    TRACE(preprocessor->terms->options, PREPROCESS, "%s keeps %s: %u conjuncts to %u, %u defined",
          pass->name, pass->keeps == KEEPS_EQUIVALENCE ? "equivalence" : "satisfiability", count,
          conjuncts->size, defined);
  return changed;
}

bool run_batch_passes(Preprocessor *preprocessor, PassStage stage, IdVec *conjuncts) {
  bool defined = false;
  vec_each (scheduled, preprocessor->stages[stage])
    if (run_batch_pass(preprocessor, *scheduled, conjuncts))
      defined |= scheduled->pass->keeps == KEEPS_SATISFIABILITY;
  preprocessor->epoch += defined;
  return defined;
}

/* A core is a subset, which a clause that keeps only the whole satisfiable may refute wrongly. */
void preprocess_hard_problem(Preprocessor *preprocessor, const IdVec *formulas, bool has_tracked,
                             IdVec *clauses) {
  IdVec all = {0};
  ids_append(&all, formulas->data, formulas->size);
  vec_each (scheduled, preprocessor->stages[PASS_HARD])
    if (!has_tracked || scheduled->pass->keeps == KEEPS_EQUIVALENCE)
      run_batch_pass(preprocessor, *scheduled, &all);
  for (uint32_t i = formulas->size; i < all.size; i++)
    vec_push(*clauses, all.data[i]);
  vec_free(all);
}

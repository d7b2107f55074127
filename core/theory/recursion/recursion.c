#include "theory/recursion/recursion.h"

#include "theory/recursion/internal.h"

static void *create(Combiner *combiner) {
  RecursionTheory *theory = NEW(RecursionTheory);
  theory->combiner = combiner;
  theory->terms = combiner_terms(combiner);
  theory->egraph = combiner_egraph(combiner);
  theory->definitions.normalizer =
      (Normalizer){.terms = theory->terms, .budget = combiner_budget(combiner)};
  theory->reducer.definitions = &theory->definitions;
  theory->invariants.reducer = &theory->reducer;
  theory->special =
      (Specialization){.guard = TERM_TRUE, .reducer.definitions = &theory->definitions};
  theory->value_domains = (DomainTable){
      .terms = theory->terms,
      .budget = combiner_budget(combiner),
      .sorts = combiner_domains(combiner),
      .measures = &theory->special.measures,
  };
  return theory;
}

static void destroy(void *state) {
  RecursionTheory *theory = state;
  forget_analysis(theory);
  vec_free(theory->calls);
  vec_free(theory->classes);
  map_free(&theory->depth.of_call);
  map_free(&theory->cell_counts);
  free(theory);
}

static void register_node(void *state, Node node) {
  RecursionTheory *theory = state;
  vec_push(theory->calls, (Call){.node = node});
}

/* What was concluded while the budget was stopped is not to be kept. */
static void begin(RecursionTheory *theory) {
  if (theory->interrupted)
    forget_analysis(theory);
  start_effort(theory);
  analyze_definitions(theory);
}

static void end(RecursionTheory *theory) {
  theory->interrupted = combiner_budget(theory->combiner)->stopped != STOP_NONE;
}

static void inspect(void *state) {
  begin(state);
  instantiate_calls(state, false);
  end(state);
}

static void instantiate_classes(RecursionTheory *theory) {
  instantiate_calls(theory, true);
}

static void final_check(void *state) {
  static void (*const stages[])(RecursionTheory *) = {
      specialize_to_constants, instantiate_classes, collect_measured_classes,
      find_value_domains,      check_pigeonholes,   restrict_classes,
  };
  RecursionTheory *theory = state;
  begin(theory);
  for (size_t i = 0; i < COUNT_OF(stages) && !combiner_progressed(theory->combiner); i++)
    stages[i](theory);
  end(theory);
}

static void check_model(void *state, Model *model) {
  refine_model(state, model);
  end(state);
}

const TheorySolver recursion_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .propagate = steer_depth,
    .inspect = inspect,
    .final_check = final_check,
    .check_model = check_model,
    .needs_total_assignment = true,
};

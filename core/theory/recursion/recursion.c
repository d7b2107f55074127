#include "theory/recursion/recursion.h"

#include "theory/recursion/internal.h"

static void *create(Combiner *combiner) {
  Bridge *bridge = NEW(Bridge);
  bridge->combiner = combiner;
  bridge->terms = combiner_terms(combiner);
  bridge->egraph = combiner_egraph(combiner);
  bridge->definitions.normalizer =
      (Normalizer){.terms = bridge->terms, .budget = combiner_budget(combiner)};
  bridge->reducer.definitions = &bridge->definitions;
  bridge->invariants.reducer = &bridge->reducer;
  bridge->setting = (Setting){.guard = TERM_TRUE, .reducer.definitions = &bridge->definitions};
  bridge->stocks = (Stocks){
      .terms = bridge->terms,
      .budget = combiner_budget(combiner),
      .domains = combiner_domains(combiner),
      .measures = &bridge->setting.measures,
  };
  return bridge;
}

static void destroy(void *theory) {
  Bridge *bridge = theory;
  forget_study(bridge);
  vec_free(bridge->calls);
  vec_free(bridge->members);
  map_free(&bridge->depth.of_call);
  map_free(&bridge->cell_counts);
  free(bridge);
}

static void register_node(void *theory, Node node) {
  Bridge *bridge = theory;
  vec_push(bridge->calls, (Call){.node = node});
}

/* What was concluded while the budget was stopped is not to be kept. */
static void begin(Bridge *bridge) {
  if (bridge->interrupted)
    forget_study(bridge);
  start_effort(bridge);
  study_definitions(bridge);
}

static void end(Bridge *bridge) {
  bridge->interrupted = combiner_budget(bridge->combiner)->stopped != STOP_NONE;
}

static void inspect(void *theory) {
  begin(theory);
  instantiate_calls(theory, false);
  end(theory);
}

static void instantiate_classes(Bridge *bridge) {
  instantiate_calls(bridge, true);
}

static void final_check(void *theory) {
  static void (*const stages[])(Bridge *) = {
      follow_constants, instantiate_classes, collect_members,
      stock_members,    count_members,       restrict_members,
  };
  Bridge *bridge = theory;
  begin(bridge);
  for (size_t i = 0; i < COUNT_OF(stages) && !combiner_progressed(bridge->combiner); i++)
    stages[i](bridge);
  end(bridge);
}

static void check_model(void *theory, Model *model) {
  refine_model(theory, model);
  end(theory);
}

const TheorySolver recursion_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .propagate = steer_depth,
    .inspect = inspect,
    .final_check = final_check,
    .check_model = check_model,
};

#include "theory/user/question.h"

#include "combine/clique.h"
#include "option/trace.h"

bool decorum_problem_interrupted(const DecorumProblem *problem) {
  return budget_spend(problem->budget, 1);
}

static uint32_t variable_of(Question *question, Map *variables, Node node, uint32_t sort) {
  const Node root = node_root(combiner_egraph(question->combiner), node);
  if (!map_get(variables, root)) {
    vec_push(question->classes, root);
    vec_push(question->sorts, sort);
    map_put(variables, root, question->classes.size);
  }
  return map_get(variables, root) - 1;
}

static void add_application(Question *question, Map *variables, Node node) {
  const Egraph *egraph = combiner_egraph(question->combiner);
  const Terms *terms = egraph->terms;
  Fact fact = {.application = node, .first_argument = question->arguments.size};
  fact.symbol = symbol_info(terms, term_payload(terms, node_term(egraph, node)))->position;
  const DecorumTheorySymbol *symbol = &question->theory->definition->symbols[fact.symbol];
  for (uint32_t i = 0; i < symbol->arity; i++)
    vec_push(question->arguments,
             variable_of(question, variables, node_arg(egraph, node, i), symbol->domain[i]));
  if (symbol->range == DECORUM_BOOL)
    fact.result = node_root(egraph, node) == NODE_TRUE;
  else
    fact.result = variable_of(question, variables, node, symbol->range);
  vec_push(question->facts, fact);
}

static void add_disequalities(Question *question, const Map *variables) {
  const Egraph *egraph = combiner_egraph(question->combiner);
  Differences graph = differences_of(egraph, question->classes.data, question->classes.size, 1);
  for (uint32_t a = 0; a < graph.nodes.size; a++) {
    for (uint32_t b = 0; b < a; b++) {
      if (!differ(&graph, a, b))
        continue;
      vec_push(question->facts,
               (Fact){.symbol = DECORUM_DIFFERENT, .first_argument = question->arguments.size});
      vec_push(question->arguments, map_get(variables, graph.nodes.data[a]) - 1);
      vec_push(question->arguments, map_get(variables, graph.nodes.data[b]) - 1);
    }
  }
  differences_free(&graph);
}

void question_pose(Question *question, const IdVec *applications) {
  const Egraph *egraph = combiner_egraph(question->combiner);
  Map variables = {0};
  vec_clear(question->classes);
  vec_clear(question->sorts);
  vec_clear(question->arguments);
  vec_clear(question->facts);
  vec_clear(question->sizes);
  vec_reserve(question->arguments, 1);
  vec_each (node, *applications)
    if (!node_info(egraph, *node)->redundant)
      add_application(question, &variables, *node);
  add_disequalities(question, &variables);
  map_free(&variables);
  for (uint32_t i = 0; i < question->theory->definition->sort_count; i++) {
    const uint64_t size =
        domain_size(combiner_domains(question->combiner), question->theory->sorts[i]);
    vec_push(question->sizes, (DecorumSizes){size, size});
  }
}

void question_free(Question *question) {
  vec_free(question->classes);
  vec_free(question->sorts);
  vec_free(question->values);
  vec_free(question->arguments);
  vec_free(question->facts);
  vec_free(question->sizes);
}

/* A smooth theory has a model in a range if it has one at its top. */
static DecorumSizes sizes_to_ask(const DecorumTheorySort *sort, DecorumSizes sizes) {
  if (sort->property == DECORUM_ARBITRARY)
    return sizes;
  const uint64_t size = sort->property == DECORUM_STABLY_INFINITE ? DECORUM_INFINITE : sizes.most;
  return (DecorumSizes){size, size};
}

DecorumStatus question_ask(Question *question, uint32_t skip, uint32_t resume) {
  const DecorumTheory *theory = question->theory->definition;
  Budget *budget = combiner_budget(question->combiner);
  if (!theory->decide)
    return DECORUM_SAT;
  if (budget_spend(budget, 8 + question->facts.size))
    return DECORUM_UNKNOWN;
  DecorumLiteral *literals = memory_allocate(question->facts.size, sizeof *literals);
  DecorumSizes *sizes = memory_allocate(theory->sort_count, sizeof *sizes);
  size_t count = 0;
  for (uint32_t i = 0; i < question->facts.size; i++) {
    const Fact *fact = &question->facts.data[i];
    if (i < skip || i >= resume)
      literals[count++] = (DecorumLiteral){
          fact->symbol, question->arguments.data + fact->first_argument, fact->result};
  }
  for (uint32_t i = 0; i < theory->sort_count; i++)
    sizes[i] = sizes_to_ask(&theory->sorts[i], question->sizes.data[i]);
  vec_clear(question->values);
  vec_cover(question->values, question->classes.size);
  const DecorumProblem problem = {
      literals, count, question->sorts.data, question->classes.size, sizes, question->values.data,
      budget};
  combiner_count(question->combiner, COUNTER_USER_QUESTION);
  const DecorumStatus status = theory->decide(theory->context, &problem);
  TRACE(combiner_terms(question->combiner)->options, USER, "%zu literals are %s", count,
        status == DECORUM_SAT     ? "sat"
        : status == DECORUM_UNSAT ? "unsat"
                                  : "undecided");
  free(literals);
  free(sizes);
  return status;
}

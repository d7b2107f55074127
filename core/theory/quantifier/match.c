/* Instances whose patterns occur among the terms, up to equality in the candidate.
 *
 * The recursion is as deep as a trigger is large, which is bounded.
 */
#include "theory/arith/rewrite.h"
#include "theory/quantifier/internal.h"
#include "util/hash.h"

enum { STEPS_PER_EFFORT = 64 };

/* A pattern, and the node that it has to equal or NO_NODE. */
typedef struct Goal {
  Term pattern;
  Node node;
  const struct Goal *next;
} Goal;

typedef struct Matcher {
  QuantifierTheory *theory;
  Model *model;
  Map lists;   /* by function, and by function and value: a place in `links`, from 1 */
  IdVec links; /* node, next place, node, next place */
  uint32_t number;
  IdVec tuple;
  IdVec values;
  uint32_t generation; /* of the nodes matched so far */
  uint32_t quota;
  uint64_t steps;
  uint64_t step_limit;
} Matcher;

static uint64_t list_key(const Terms *terms, Term application, Term value) {
  const TermInfo *info = term_info(terms, application);
  const uint64_t shape = map_pair(term_sort(terms, info->args[0]), info->op);
  return hash_step(hash_step(hash_step(1, shape), map_pair(info->payload, info->sort)), value);
}

static void link_node(Matcher *matcher, uint64_t key, Node node) {
  ids_append(&matcher->links, (uint32_t[]){node, map_get(&matcher->lists, key)}, 2);
  map_put(&matcher->lists, key, matcher->links.size - 1);
}

/* Last to first, so that the lists start with the oldest nodes. */
static void index_nodes(Matcher *matcher, uint32_t generation, bool *held_back) {
  QuantifierTheory *theory = matcher->theory;
  for (Node node = egraph_count(theory->egraph); node-- > NODE_FALSE + 1;) {
    const NodeInfo *info = node_info(theory->egraph, node);
    if (!info->arity || !op_has(node_op(theory->egraph, node), TRAIT_CONGRUENT))
      continue;
    const uint32_t own = generation_of(theory, info->term);
    *held_back |= own > generation && own < ELEMENT_GENERATION;
    if (own > generation || (own && info->redundant))
      continue;
    link_node(matcher, list_key(theory->terms, info->term, NO_TERM), node);
    link_node(matcher, list_key(theory->terms, info->term, candidate_value(theory->combiner, node)),
              node);
  }
}

static void solve(Matcher *matcher, const Goal *goal);

static void solve_arguments(Matcher *matcher, Term pattern, Node node, uint32_t count,
                            const Goal *rest) {
  if (!count) {
    solve(matcher, rest);
    return;
  }
  const Goal goal = {term_arg(matcher->theory->terms, pattern, count - 1),
                     node_arg(matcher->theory->egraph, node, count - 1), rest};
  solve_arguments(matcher, pattern, node, count - 1, &goal);
}

static bool same_function(const Terms *terms, Term a, Term b) {
  const TermInfo *left = term_info(terms, a);
  const TermInfo *right = term_info(terms, b);
  return left->op == right->op && left->payload == right->payload && left->sort == right->sort &&
         term_sort(terms, left->args[0]) == term_sort(terms, right->args[0]);
}

static void solve_application(Matcher *matcher, const Goal *goal) {
  QuantifierTheory *theory = matcher->theory;
  const Term value = goal->node ? candidate_value(theory->combiner, goal->node) : NO_TERM;
  const uint32_t generation = matcher->generation;
  uint32_t place = map_get(&matcher->lists, list_key(theory->terms, goal->pattern, value));
  for (; place && matcher->quota; place = matcher->links.data[place]) {
    if (++matcher->steps > matcher->step_limit || budget_spend(theory->budget, 2) ||
        !check_allowance(theory))
      matcher->quota = 0;
    assert(place < matcher->links.size && matcher->links.data);
    const Node node = matcher->links.data[place - 1];
    const Term term = node_term(theory->egraph, node);
    if (!same_function(theory->terms, goal->pattern, term))
      continue;
    const uint32_t own = generation_of(theory, term);
    matcher->generation = MAX(generation, own);
    solve_arguments(matcher, goal->pattern, node, term_arity(theory->terms, term), goal->next);
  }
  matcher->generation = generation;
}

static void solve_variable(Matcher *matcher, const Goal *goal, Term variable) {
  QuantifierTheory *theory = matcher->theory;
  Terms *terms = theory->terms;
  const Term *variables = term_args(terms, quantifier_at(theory, matcher->number)->term);
  uint32_t position = 0;
  while (variables[position] != variable)
    position++;
  assert(position < matcher->values.size && matcher->values.data);
  Term term = node_term(theory->egraph, goal->node);
  Term value = candidate_value(theory->combiner, goal->node);
  if (goal->pattern != variable) {
    term = term_sub(terms, term, term_sub(terms, goal->pattern, variable));
    value = term_is_open(terms, term) ? NO_TERM : model_evaluate(matcher->model, term);
  }
  if (matcher->values.data[position] || !value) {
    if (value && matcher->values.data[position] == value)
      solve(matcher, goal->next);
    return;
  }
  matcher->tuple.data[position] = term;
  matcher->values.data[position] = value;
  solve(matcher, goal->next);
  matcher->values.data[position] = NO_TERM;
}

/* Other interpreted operators over variables match anything. */
static void solve(Matcher *matcher, const Goal *goal) {
  QuantifierTheory *theory = matcher->theory;
  const Terms *terms = theory->terms;
  if (!goal) {
    if (matcher->quota)
      matcher->quota -=
          add_instance(theory, matcher->number, matcher->tuple.data, matcher->generation);
  } else if (!term_is_open(terms, goal->pattern)) {
    if (model_evaluate(matcher->model, goal->pattern) ==
        candidate_value(theory->combiner, goal->node))
      solve(matcher, goal->next);
  } else if (shifted_variable(terms, goal->pattern)) {
    solve_variable(matcher, goal, shifted_variable(terms, goal->pattern));
  } else if (op_has(term_op(terms, goal->pattern), TRAIT_CONGRUENT)) {
    solve_application(matcher, goal);
  } else {
    solve(matcher, goal->next);
  }
}

static void match_quantifier(Matcher *matcher) {
  Quantifier *quantifier = quantifier_at(matcher->theory, matcher->number);
  if (!quantifier->has_triggers)
    choose_triggers(matcher->theory, quantifier);
  const uint32_t count = binder_variable_count(matcher->theory->terms, quantifier->term);
  vec_cover(matcher->tuple, count);
  vec_cover(matcher->values, count);
  const IdVec *patterns = &quantifier->triggers;
  Goal *goals = memory_zeroed(patterns->size, sizeof(Goal));
  for (uint32_t i = 0; i < patterns->size; i++)
    if (patterns->data[i])
      goals[i] = (Goal){patterns->data[i], NO_NODE, patterns->data[i + 1] ? &goals[i + 1] : NULL};
  for (uint32_t i = 0; i < patterns->size; i++)
    if (!i || !patterns->data[i - 1])
      solve(matcher, &goals[i]);
  free(goals);
}

void instantiate_matches(QuantifierTheory *theory, Model *model, uint32_t generation,
                         bool *held_back) {
  Matcher matcher = {.theory = theory, .model = model};
  const uint64_t allowance = mode_allowance(&theory->strategy);
  index_nodes(&matcher, generation, held_back);
  vec_each (number, theory->true_ones) {
    matcher.number = *number;
    matcher.quota = (uint32_t)MIN(allowance / EFFORT_PER_INSTANCE / 2, UINT32_MAX);
    matcher.step_limit = matcher.steps + STEPS_PER_EFFORT * allowance;
    match_quantifier(&matcher);
  }
  theory->strategy.effort += matcher.steps / STEPS_PER_EFFORT;
  map_free(&matcher.lists);
  vec_free(matcher.links);
  vec_free(matcher.tuple);
  vec_free(matcher.values);
}

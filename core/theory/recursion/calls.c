#include "theory/recursion/calls.h"

#include "term/rewrite.h"

enum { INSPECTED_TERMS = 64, NUMBER_WORD_LIMIT = 1 << 12 };

/* A template is a value, but may hold calls. */
static bool is_inert(const Terms *terms, Term term) {
  return term_is_value(terms, term) && !op_has(term_op(terms, term), TRAIT_TEMPLATE);
}

void collect_subterms(const Terms *terms, Term term, Map *seen, IdVec *subterms) {
  if (is_inert(terms, term) || !map_add(seen, term))
    return;
  uint32_t next = subterms->size;
  vec_push(*subterms, term);
  while (next < subterms->size) {
    const TermInfo *info = term_info(terms, subterms->data[next++]);
    for (uint32_t i = 0; i < info->arity; i++)
      if (!is_inert(terms, info->args[i]) && map_add(seen, info->args[i]))
        vec_push(*subterms, info->args[i]);
  }
}

IdVec subterms_of(const Terms *terms, Term term) {
  Map seen = {0};
  IdVec subterms = {0};
  collect_subterms(terms, term, &seen, &subterms);
  map_free(&seen);
  return subterms;
}

void collect_calls(const Terms *terms, Term term, IdVec *calls) {
  IdVec subterms = subterms_of(terms, term);
  vec_each (subterm, subterms)
    if (term_op(terms, *subterm) == OP_RECURSE)
      vec_push(*calls, *subterm);
  vec_free(subterms);
}

bool has_long_number(const Terms *terms, Term term) {
  Term queue[INSPECTED_TERMS] = {term};
  for (uint32_t next = 0, size = 1; next < size; next++) {
    const TermInfo *info = term_info(terms, queue[next]);
    if (info->op == OP_NUMERAL && info->payload > NUMBER_WORD_LIMIT)
      return true;
    for (uint32_t i = 0; i < info->arity && size < INSPECTED_TERMS; i++)
      queue[size++] = info->args[i];
  }
  return false;
}

static bool calls_one_of(const Terms *terms, Term term, const IdVec *functions) {
  return term_op(terms, term) == OP_RECURSE &&
         ids_contain(functions->data, functions->size, term_payload(terms, term));
}

/* A junction depends on its calls unless an argument without calls settles it. */
static Term junction_is_open(Terms *terms, const CallGraph *graph, Term junction) {
  const TermInfo info = *term_info(terms, junction);
  IdVec conditions = {0};
  for (uint32_t i = 0; i < info.arity; i++)
    if (!map_get(&graph->callers, info.args[i]))
      vec_push(conditions, info.op == OP_AND ? info.args[i] : term_not(terms, info.args[i]));
  const Term result = term_and_all(terms, conditions.data, conditions.size);
  vec_free(conditions);
  return result;
}

static void pass_condition_down(Terms *terms, const CallGraph *graph, Term term, Map *conditions) {
  const TermInfo info = *term_info(terms, term);
  Term outer = map_get(conditions, term);
  if (info.op == OP_AND || info.op == OP_OR)
    outer = term_and(terms, outer, junction_is_open(terms, graph, term));
  for (uint32_t i = 0; i < info.arity; i++) {
    if (!map_get(&graph->callers, info.args[i]))
      continue;
    Term condition = outer;
    if (info.op == OP_ITE && i)
      condition = term_and(terms, outer, i == 1 ? info.args[0] : term_not(terms, info.args[0]));
    const Term earlier = map_get(conditions, info.args[i]);
    map_put(conditions, info.args[i], earlier ? term_or(terms, earlier, condition) : condition);
  }
}

CallGraph guarded_calls(Terms *terms, Term term, const IdVec *functions) {
  CallGraph graph = {0};
  IdVec subterms = subterms_of(terms, term);
  ids_sort(subterms.data, subterms.size);
  vec_each (subterm, subterms) {
    bool calls = calls_one_of(terms, *subterm, functions);
    for (uint32_t i = 0; i < term_arity(terms, *subterm); i++)
      calls |= map_get(&graph.callers, term_arg(terms, *subterm, i)) != 0;
    if (calls)
      map_add(&graph.callers, *subterm);
  }
  Map conditions = {0};
  map_put(&conditions, term, TERM_TRUE);
  while (subterms.size) {
    const Term subterm = vec_pop(subterms);
    const Term condition = map_get(&conditions, subterm);
    if (!condition || !map_get(&graph.callers, subterm))
      continue;
    if (calls_one_of(terms, subterm, functions))
      vec_push(graph.calls, (GuardedCall){subterm, condition});
    if (op_has(term_op(terms, subterm), TRAIT_BINDER))
      graph.quantified = true;
    else
      pass_condition_down(terms, &graph, subterm, &conditions);
  }
  map_free(&conditions);
  vec_free(subterms);
  return graph;
}

void call_graph_free(CallGraph *graph) {
  vec_free(graph->calls);
  map_free(&graph->callers);
}

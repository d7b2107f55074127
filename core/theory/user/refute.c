/* From a refuted candidate to a clause. The procedure gives no reasons, so they are found by asking
 * again. A literal or a size is dropped only if the answer stays DECORUM_UNSAT. */
#include "combine/clique.h"
#include "theory/user/question.h"

/* Sizes beyond this are not searched. */
#define LARGEST_BOUND ((uint64_t)UINT32_MAX)

static bool refuted_with(Question *question, uint64_t *end, uint64_t size) {
  const uint64_t before = *end;
  *end = size;
  if (question_ask_all(question) == DECORUM_UNSAT)
    return true;
  *end = before;
  return false;
}

/* Moves one end of a refuted range as near to `failed`, which is too far, as it can. The steps
 * start small, since small sizes are the likely ones and the cheap ones to ask about. */
static void bisect(Question *question, uint64_t *end, uint64_t failed) {
  const bool upward = failed > *end;
  for (uint64_t step = 1; MAX(failed, *end) - MIN(failed, *end) > 1;) {
    const uint64_t base = MIN(failed, *end);
    const uint64_t size = base + MIN(step, (MAX(failed, *end) - base) / 2);
    const bool refuted = refuted_with(question, end, size);
    if (!refuted)
      failed = size;
    if (refuted == upward)
      step *= 2;
  }
}

/* By compactness, literals without an infinite model have none from some finite size on. */
static bool widen(Question *question, uint32_t sort) {
  const DecorumTheorySort *declared = &question->theory->definition->sorts[sort];
  const DecorumSizes allowed = allowed_sizes(declared);
  DecorumSizes *sizes = &question->sizes.data[sort];
  if (declared->property == DECORUM_STABLY_INFINITE) {
    *sizes = allowed;
    return true;
  }
  if (declared->property != DECORUM_ARBITRARY)
    sizes->least = allowed.least;
  if (sizes->most < allowed.most && !refuted_with(question, &sizes->most, allowed.most))
    bisect(question, &sizes->most, MIN(allowed.most, LARGEST_BOUND));
  if (sizes->least == allowed.least || refuted_with(question, &sizes->least, allowed.least))
    return true;
  for (uint64_t size = 2 * allowed.least; sizes->least == DECORUM_INFINITE; size *= 2)
    if (size > LARGEST_BOUND || refuted_with(question, &sizes->least, size))
      break;
  if (sizes->least == DECORUM_INFINITE)
    return false;
  bisect(question, &sizes->least, allowed.least);
  return true;
}

/* Drops runs of facts, from halves down to single ones. */
static void minimize_facts(Question *question) {
  for (uint32_t run = question->facts.size; run; run = run == 1 ? 0 : (run + 1) / 2) {
    for (uint32_t end = question->facts.size; end;) {
      const uint32_t start = end - MIN(run, end);
      if (combiner_budget(question->combiner)->stopped)
        return;
      if (question_ask(question, start, end) == DECORUM_UNSAT) {
        Fact *facts = question->facts.data;
        memmove(facts + start, facts + end, (question->facts.size - end) * sizeof *facts);
        question->facts.size -= end - start;
      }
      end = start;
    }
  }
}

/* Each variable stands for the first of its nodes that a fact mentions, and the others equal it. */
static void mention(Egraph *egraph, IdVec *first_nodes, uint32_t variable, Node node,
                    IdVec *reasons) {
  if (ids_get(first_nodes, variable))
    egraph_explain(egraph, first_nodes->data[variable], node, reasons);
  else
    ids_set(first_nodes, variable, node);
}

static void explain_application(const Question *question, const Fact *fact, IdVec *first_nodes,
                                IdVec *reasons) {
  Egraph *egraph = combiner_egraph(question->combiner);
  const NodeInfo *info = node_info(egraph, fact->application);
  for (uint32_t i = 0; i < info->arity; i++)
    mention(egraph, first_nodes, question->arguments.data[fact->first_argument + i], info->args[i],
            reasons);
  if (node_sort(egraph, fact->application) == SORT_BOOL)
    vec_push(*reasons, fact->result ? info->lit : lit_not(info->lit));
  else
    mention(egraph, first_nodes, fact->result, fact->application, reasons);
}

/* Applications come before disequalities, so those are about nodes that matter already. */
static void explain_facts(const Question *question, IdVec *reasons) {
  Egraph *egraph = combiner_egraph(question->combiner);
  IdVec first_nodes = {0};
  vec_each (fact, question->facts) {
    if (fact->application) {
      explain_application(question, fact, &first_nodes, reasons);
      continue;
    }
    Node pair[2];
    for (uint32_t i = 0; i < 2; i++) {
      const uint32_t variable = question->arguments.data[fact->first_argument + i];
      if (!ids_get(&first_nodes, variable))
        ids_set(&first_nodes, variable, question->classes.data[variable]);
      pair[i] = first_nodes.data[variable];
    }
    explain_clique(egraph, pair, 2, reasons);
  }
  vec_free(first_nodes);
}

static Lit at_most(const Question *question, uint32_t sort, uint64_t size) {
  Terms *terms = combiner_terms(question->combiner);
  return combiner_literal(question->combiner,
                          term_at_most(terms, question->theory->sorts[sort], (uint32_t)size));
}

bool question_refute(Question *question) {
  const DecorumTheory *theory = question->theory->definition;
  for (uint32_t sort = 0; sort < theory->sort_count; sort++)
    if (!widen(question, sort))
      return false;
  if (combiner_terms(question->combiner)->options->user_minimize)
    minimize_facts(question);
  IdVec clause = {0};
  explain_facts(question, &clause);
  vec_each (lit, clause)
    *lit = lit_not(*lit);
  for (uint32_t sort = 0; sort < theory->sort_count; sort++) {
    const DecorumSizes allowed = allowed_sizes(&theory->sorts[sort]);
    const DecorumSizes refuted = question->sizes.data[sort];
    if (refuted.least > allowed.least)
      vec_push(clause, at_most(question, sort, refuted.least - 1));
    if (refuted.most < allowed.most)
      vec_push(clause, lit_not(at_most(question, sort, refuted.most)));
  }
  add_clause(question->combiner, RULE_USER_CONFLICT, clause.data,
             ids_sort_unique(clause.data, clause.size));
  vec_free(clause);
  return true;
}

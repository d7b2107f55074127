/* The plan, and the rest of the account of a check. */
#include "combine/internal.h"
#include "combine/plan.h"

enum { REPORTED_CONFLICTS = 8 };

void report_clear(Report *report) {
  vec_each (conflict, report->counting)
    vec_free(conflict->terms);
  vec_free(report->plan);
  vec_free(report->witnesses);
  vec_free(report->arrangement);
  vec_free(report->counting);
}

void report_add_conflict(Report *report, CountingConflict conflict) {
  const size_t bytes = conflict.terms.size * sizeof(Term);
  ids_sort(conflict.terms.data, conflict.terms.size);
  vec_each (known, report->counting) {
    if (known->size == conflict.size && known->terms.size == conflict.terms.size &&
        !memcmp(known->terms.data, conflict.terms.data, bytes)) {
      vec_free(conflict.terms);
      return;
    }
  }
  if (report->counting.size == REPORTED_CONFLICTS) {
    vec_free(vec_top(report->counting).terms);
    report->counting.size--;
  }
  vec_push(report->counting, conflict);
}

/* NULL unless the term is a witness constant. */
static const SymbolInfo *witness_info(const Terms *terms, Term term) {
  if (!term_is_constant(terms, term))
    return NULL;
  const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, term));
  return symbol->kind == SYMBOL_WITNESS ? symbol : NULL;
}

static bool is_numbered_element(const Terms *terms, Term term) {
  const SymbolInfo *witness = witness_info(terms, term);
  return witness && witness->position == WITNESS_ALIAS &&
         term_op(terms, witness->body) == OP_ELEMENT;
}

/* The oldest term is the likeliest to be the user's own. */
Term report_term_for(const Combiner *combiner, Node node) {
  const Egraph *egraph = combiner->egraph;
  const Term own = node_term(egraph, node);
  if (!is_numbered_element(combiner->terms, own))
    return own;
  Term oldest = NO_TERM;
  for (Node at = node_info(egraph, node)->next; at != node; at = node_info(egraph, at)->next) {
    const Term term = node_term(egraph, at);
    if (!is_numbered_element(combiner->terms, term) && (!oldest || term < oldest))
      oldest = term;
  }
  return oldest ? oldest : own;
}

/* Element n of a sort, from 0, shows that the sort has more than n. */
static Term literal_of_witness(Terms *terms, Term witness) {
  const Term origin = witness_info(terms, witness)->body;
  if (is_numbered_element(terms, witness) && term_payload(terms, origin))
    return term_not(terms,
                    term_at_most(terms, term_sort(terms, origin), term_payload(terms, origin)));
  return term_sort(terms, origin) == SORT_BOOL ? origin : TERM_TRUE;
}

/* Lists every other witness that the report mentions, but for aliases, which print as their terms.
 */
static void list_mentioned_witnesses(Terms *terms, Report *report) {
  IdVec stack = {0};
  Map seen = {0};
  vec_each (conflict, report->counting)
    ids_append(&stack, conflict->terms.data, conflict->terms.size);
  vec_each (pair, report->arrangement)
    ids_append(&stack, (Term[]){pair->left, pair->right}, 2);
  vec_each (use, report->witnesses) {
    map_add(&seen, use->variable);
    vec_push(stack, use->literal);
  }
  for (uint32_t i = 0; i < stack.size; i++) {
    const Term term = stack.data[i];
    if (!map_add(&seen, term))
      continue;
    const SymbolInfo *witness = witness_info(terms, term);
    if (witness && (witness->position != WITNESS_ALIAS || is_numbered_element(terms, term)))
      vec_push(report->witnesses, (WitnessUse){literal_of_witness(terms, term), term});
    uint32_t count = 0;
    const Term *origins = term_origins(terms, term, &count);
    ids_append(&stack, origins, count);
  }
  vec_free(stack);
  map_free(&seen);
}

/* A sort that can be infinite is stably infinite for every theory over it. A finite one is not, so
 * those must be polite; where its size is up to the formula, they agree on it through mincard. */
static const char *method_for(Combiner *combiner, Sort sort) {
  if (sort_state(combiner, sort)->bounds.size)
    return "shiny";
  return domain_size(combiner->domains, sort) == SIZE_INFINITE ? "nelson-oppen" : "polite";
}

static void mark_shared_sorts(Combiner *combiner, Map *shared, IdVec *sorts) {
  const Egraph *egraph = combiner->egraph;
  for (Node node = NODE_FALSE + 1; node < egraph_count(egraph); node++) {
    const NodeInfo *info = node_info(egraph, node);
    if (info->arity && node_op(egraph, node) == OP_APPLY) {
      map_add(shared, node_sort(egraph, node));
      for (uint32_t i = 0; i < info->arity; i++)
        map_add(shared, node_sort(egraph, info->args[i]));
    }
  }
  vec_each (sort, combiner->sorts) {
    if (*sort == SORT_BOOL && !map_get(shared, SORT_BOOL))
      continue;
    const uint32_t first = sorts->size;
    domain_parts(combiner->terms, *sort, sorts);
    for (uint32_t i = first; i + 1 < sorts->size; i++)
      map_add(shared, sorts->data[i]);
  }
  vec_each (constant, combiner->constants)
    if (is_element_sort(combiner->terms, term_sort(combiner->terms, *constant)))
      vec_push(*sorts, term_sort(combiner->terms, *constant));
}

/* Outer containers first (Jovanović and Barrett, Theorems 4.5 and 5.5). */
static void report_plan(Combiner *combiner, Report *report) {
  Map shared = {0};
  Map listed = {0};
  IdVec sorts = {0};
  mark_shared_sorts(combiner, &shared, &sorts);
  vec_each (sort, sorts) {
    if (!map_add(&listed, *sort))
      continue;
    const PlanStep step = {
        .sort = *sort,
        .theory = *sort == SORT_BOOL ? "boolean"
                                     : theory_table[sort_theory(combiner->terms, *sort)]->name,
        .shared = map_get(&shared, *sort),
        .method = method_for(combiner, *sort),
        .size = domain_size(combiner->domains, *sort),
        .classes = count_classes(combiner, *sort),
    };
    vec_push(report->plan, step);
  }
  for (uint32_t i = 0; i < report->plan.size / 2; i++)
    SWAP(PlanStep, report->plan.data[i], report->plan.data[report->plan.size - 1 - i]);
  map_free(&shared);
  map_free(&listed);
  vec_free(sorts);
}

void combiner_report(Combiner *combiner, bool satisfied, Report *report) {
  report_plan(combiner, report);
  plan_report_user_theories(combiner->terms, report);
  vec_each (use, combiner->witnesses)
    vec_push(report->witnesses, *use);
  vec_each (node, combiner->arranged) {
    const NodeInfo *info = node_info(combiner->egraph, *node);
    const int value =
        satisfied ? sat_value(combiner->sat, info->lit) : sat_fixed_value(combiner->sat, info->lit);
    const Term *sides = term_args(combiner->terms, info->term);
    if (value)
      vec_push(report->arrangement, (ArrangedPair){sides[0], sides[1], value > 0});
  }
  vec_each (conflict, combiner->counted.counting) {
    CountingConflict copy = {conflict->sort, conflict->size, conflict->whole, {0}};
    ids_append(&copy.terms, conflict->terms.data, conflict->terms.size);
    vec_push(report->counting, copy);
  }
  list_mentioned_witnesses(combiner->terms, report);
}

/* The matcher's turn in the search: from relevant terms and merges to lemmas. */
#include "theory/quantifier/ematch/guide.h"

enum { INITIAL_BUCKETS = 64 };

Ematcher *ematcher_new(QuantifierTheory *theory, uint32_t variation) {
  Ematcher *ematcher = NEW(Ematcher);
  *ematcher =
      (Ematcher){theory, theory->combiner, theory->terms, theory->egraph, .variation = variation};
  const Options *options = theory->terms->options;
  ematcher->eager_cost = MIN(options->quantifier_first_cost, options->quantifier_eager_cost);
  ematcher->quota = options->quantifier_first_quota;
  vec_cover(ematcher->heads, 1);
  vec_cover(ematcher->uses, 1);
  vec_cover(ematcher->buckets, INITIAL_BUCKETS);
  ematcher->guidance = guidance_new(ematcher);
  theory->egraph->logs_merges = true;
  relevancy_start(
      theory->combiner,
      (SplitOrder)((theory->terms->options->quantifier_split + variation) % SPLIT_ORDERS));
  return ematcher;
}

void ematcher_free(Ematcher *ematcher) {
  if (!ematcher)
    return;
  vec_each (head, ematcher->heads) {
    vec_free(head->axioms);
    vec_free(head->nodes);
    vec_free(head->programs);
  }
  vec_each (program, ematcher->programs)
    program_free(program);
  IdVec *const vectors[] = {&ematcher->woken,     &ematcher->destructured, &ematcher->computed,
                            &ematcher->registers, &ematcher->bindings,     &ematcher->match_terms,
                            &ematcher->buckets,   &ematcher->delayed,      &ematcher->origins};
  for (size_t i = 0; i < COUNT_OF(vectors); i++)
    vec_free(*vectors[i]);
  vec_free(ematcher->levels);
  vec_free(ematcher->undos);
  vec_free(ematcher->heads);
  vec_free(ematcher->slots);
  vec_free(ematcher->nodes);
  vec_free(ematcher->uses);
  vec_free(ematcher->schemas);
  vec_free(ematcher->programs);
  vec_free(ematcher->matches);
  map_free(&ematcher->head_of);
  map_free(&ematcher->schema_of);
  map_free(&ematcher->instance_of);
  guidance_free(ematcher->guidance);
  free(ematcher);
}

/* Its witnesses are made only now that it is false, and matters. */
static void skolemize(Ematcher *ematcher, uint32_t number, uint32_t origin) {
  const Term lemma = counterexample_lemma(ematcher->theory, number);
  if (lemma)
    relevancy_add_lemma(ematcher->combiner, lemma, origin);
}

static void take_term(Ematcher *ematcher, Relevant relevant) {
  QuantifierTheory *theory = ematcher->theory;
  const Terms *terms = ematcher->terms;
  const Term term = relevant.term;
  const uint32_t known = ids_get(&ematcher->origins, term);
  if (!known ||
      origin_generation(ematcher, relevant.origin) < origin_generation(ematcher, known - 1))
    ids_set(&ematcher->origins, term, relevant.origin + 1);
  if (term_op(terms, term) == OP_FORALL) {
    const uint32_t number = map_get(&theory->number_of, term) - 1;
    if (sat_value(theory->sat, quantifier_at(theory, number)->lit) > 0)
      activate_schema(ematcher, term, false, origin_of(ematcher, term));
    else
      skolemize(ematcher, number, origin_of(ematcher, term));
  } else if (is_matchable(terms, term)) {
    if (!op_has(term_op(terms, term), TRAIT_CONGRUENT))
      combiner_uninterpreted(ematcher->combiner, term);
    index_node(ematcher, egraph_node(ematcher->egraph, term));
  } else if (term_op(terms, term) == OP_EQ && terms->options->quantifier_share_equalities) {
    combiner_node(ematcher->combiner, term);
  }
  enlist_numbers(ematcher, term);
}

/* The engine and the e-graph get their turn after each round of instances, so a conflict ends a
 * chain at once, and matching sees all the equalities. */
static bool must_yield(const Ematcher *ematcher) {
  return !check_allowance(ematcher->theory) || sat_has_pending(ematcher->theory->sat) ||
         egraph_has_work(ematcher->egraph) || ematcher->theory->budget->stopped;
}

void ematcher_propagate(Ematcher *ematcher) {
  const RelevantTerms *relevant = relevancy_terms(ematcher->combiner);
  do {
    index_merges(ematcher);
    relevancy_propagate(ematcher->combiner);
    while (ematcher->relevant_head < relevant->size && !ematcher->theory->budget->stopped) {
      take_term(ematcher, relevant->data[ematcher->relevant_head++]);
      if (ematcher->relevant_head == relevant->size)
        relevancy_propagate(ematcher->combiner);
    }
    if (must_yield(ematcher))
      return;
    run_woken(ematcher);
  } while (catch_up(ematcher) || instantiate_eager(ematcher));
}

void ematcher_push_level(Ematcher *ematcher) {
  assert(!ematcher->woken.size && ematcher->next_match == ematcher->matches.size);
  vec_push(ematcher->levels,
           (EmatchLevel){ematcher->undos.size, ematcher->uses.size, ematcher->matches.size,
                         ematcher->match_terms.size, ematcher->delayed.size,
                         ematcher->relevant_head, ematcher->caught_up});
}

void ematcher_backtrack(Ematcher *ematcher, uint32_t level) {
  const EmatchLevel start = ematcher->levels.data[level];
  ematcher->levels.size = level;
  while (ematcher->woken.size)
    ematcher->nodes.data[vec_pop(ematcher->woken)].woken = 0;
  while (ematcher->undos.size > start.undos)
    index_undo(ematcher, &ematcher->undos.data[--ematcher->undos.size]);
  forget_matches(ematcher, start.matches);
  ematcher->next_match = start.matches;
  ematcher->uses.size = start.uses;
  ematcher->match_terms.size = start.match_terms;
  ematcher->delayed.size = start.delayed;
  ematcher->relevant_head = start.relevant;
  ematcher->caught_up = start.caught_up;
}

/* A theory's witness, such as the cell at which two arrays differ, matters if its first argument
 * does.
 */
static bool adopt_theory_nodes(Ematcher *ematcher) {
  const Egraph *egraph = ematcher->egraph;
  bool adopted = false;
  vec_each (node, *relevancy_theory_nodes(ematcher->combiner)) {
    const Term term = node_term(egraph, *node);
    if (node_is_relevant(ematcher->combiner, *node) || !is_matchable(ematcher->terms, term))
      continue;
    const Term first = term_arg(ematcher->terms, term, 0);
    if (!egraph_node(egraph, first) ||
        !node_is_relevant(ematcher->combiner, egraph_node(egraph, first)))
      continue;
    relevancy_add_term(ematcher->combiner, term, origin_of(ematcher, first));
    adopted = true;
  }
  return adopted;
}

void ematcher_final_check(Ematcher *ematcher) {
  QuantifierTheory *theory = ematcher->theory;
  if (adopt_theory_nodes(ematcher) || split_for_patterns(ematcher) ||
      (!ematcher->terms->has_templates && instantiate_delayed(ematcher))) {
    combiner_continue(ematcher->combiner);
    return;
  }
  vec_clear(theory->true_ones);
  vec_clear(theory->false_ones);
  vec_each (relevant, *relevancy_terms(ematcher->combiner)) {
    if (term_op(ematcher->terms, relevant->term) != OP_FORALL)
      continue;
    const uint32_t number = map_get(&theory->number_of, relevant->term) - 1;
    const bool holds = sat_value(theory->sat, quantifier_at(theory, number)->lit) > 0;
    ids_append(holds ? &theory->true_ones : &theory->false_ones, &number, 1);
  }
}

bool ematcher_check_model(Ematcher *ematcher) {
  if (!ematcher->terms->has_templates || !instantiate_delayed(ematcher))
    return false;
  combiner_continue(ematcher->combiner);
  return true;
}

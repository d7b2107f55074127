/* From matches to instances: which at once, which later, and which not at all. */
#include "theory/quantifier/ematch/guide.h"
#include "util/hash.h"

/* A state of zero would make the next word look like the number of another schema. */
static uint64_t hash_schema(uint32_t schema) {
  return hash_step(1, map_pair(1, schema));
}

static uint32_t *bucket_of(Ematcher *ematcher, uint64_t fingerprint) {
  return &ematcher->buckets.data[hash_finish(fingerprint) & (ematcher->buckets.size - 1)];
}

static void link_match(Ematcher *ematcher, uint32_t number) {
  uint32_t *bucket = bucket_of(ematcher, ematcher->matches.data[number].fingerprint);
  ematcher->matches.data[number].older = *bucket;
  *bucket = number + 1;
}

static void trace_match(const Terms *terms, Term quantifier, uint32_t cost) {
  const SymbolInfo *variable =
      symbol_info(terms, term_payload(terms, term_arg(terms, quantifier, 0)));
  const char *name = variable->qid ? symbol_info(terms, variable->qid)->name : variable->name;
  Text text = {0};
  text_append_printable(&text, name, strlen(name));
  trace_line(terms->options, MODULE_QUANTIFIER, "match of %s #%u at cost %u", text_string(&text),
             quantifier, cost);
  text_free(&text);
}

/* Two matches with one fingerprint are taken for one, which can only lose an instance. */
void add_match(Ematcher *ematcher, uint32_t schema, const Term *terms, uint32_t origin) {
  Schema *info = &ematcher->schemas.data[schema];
  const uint32_t count = binder_variable_count(ematcher->terms, info->term);
  uint64_t fingerprint = hash_schema(schema);
  for (uint32_t i = 0; i < count; i++) {
    const Node node = egraph_node(ematcher->egraph, terms[i]);
    fingerprint =
        hash_step(fingerprint, node ? node_root(ematcher->egraph, node) : map_pair(1, terms[i]));
  }
  budget_spend(ematcher->theory->budget, 2);
  combiner_count(ematcher->combiner, COUNTER_QUANTIFIER_YIELD);
  for (uint32_t at = *bucket_of(ematcher, fingerprint); at;
       at = ematcher->matches.data[at - 1].older)
    if (ematcher->matches.data[at - 1].fingerprint == fingerprint)
      return;
  combiner_count(ematcher->combiner, COUNTER_QUANTIFIER_FOUND);
  if (++info->match_count >= ematcher->quota)
    set_suspended(ematcher, schema, true);
  const uint64_t cost = (uint64_t)info->weight + origin_generation(ematcher, origin);
  vec_push(ematcher->matches, (Match){fingerprint, 0, schema, ematcher->match_terms.size, origin,
                                      (uint32_t)MIN(cost, INT32_MAX), false});
  ids_append(&ematcher->match_terms, terms, count);
  profile_match(ematcher->theory, info->is_axiom ? NO_TERM : info->term);
  if (is_traced(ematcher->terms->options, MODULE_QUANTIFIER))
    trace_match(ematcher->terms, info->term, vec_top(ematcher->matches).cost);
  uint32_t first = ematcher->matches.size - 1;
  if (ematcher->matches.size > ematcher->buckets.size) {
    const size_t size = 2 * (size_t)ematcher->buckets.size;
    vec_clear(ematcher->buckets);
    vec_cover(ematcher->buckets, size);
    first = 0;
  }
  for (; first < ematcher->matches.size; first++)
    link_match(ematcher, first);
}

void forget_matches(Ematcher *ematcher, uint32_t count) {
  while (ematcher->matches.size > count) {
    const Match match = vec_pop(ematcher->matches);
    *bucket_of(ematcher, match.fingerprint) = match.older;
    ematcher->schemas.data[match.schema].match_count--;
  }
}

uint32_t add_origin(Ematcher *ematcher, Term quantifier, Term lemma, uint32_t cause,
                    uint32_t generation) {
  vec_push(ematcher->theory->instances, (Instance){quantifier, lemma, cause, generation});
  return ematcher->theory->instances.size - 1;
}

static Term copy_step(Rebuilder *rebuilder, Term term) {
  Terms *terms = rebuilder->terms;
  const Term *args = rebuild_arguments(rebuilder, term);
  if (!args || term_op(terms, term) != OP_EQ)
    return !args                           ? NO_TERM
           : term_op(terms, term) == OP_OR ? term_or(terms, args[0], args[1])
                                           : term_remake(terms, term, args);
  const bool plain = term_sort(terms, args[0]) != SORT_BOOL && args[0] != args[1] &&
                     !(term_is_value(terms, args[0]) && term_is_value(terms, args[1]));
  return (plain ? term_plain_eq : term_eq)(terms, args[0], args[1]);
}

/* The rewriter would make an instance of a theory's axiom `true`. NO_TERM if the budget stops. */
static Term build_lemma(Ematcher *ematcher, const Schema *schema, const Term *tuple) {
  Terms *terms = ematcher->terms;
  if (!schema->is_axiom) {
    const Term instance = instance_of(ematcher->theory, schema->term, tuple);
    return instance ? guarded_formula(terms, term_not(terms, schema->term), instance) : NO_TERM;
  }
  Rebuilder rebuilder = {terms, .step = copy_step};
  for (uint32_t i = 0; i < binder_variable_count(terms, schema->term); i++)
    map_put(&rebuilder.results, term_arg(terms, schema->term, i), tuple[i]);
  const Term lemma = rebuild(&rebuilder, binder_body(terms, schema->term));
  rebuilder_free(&rebuilder);
  return lemma;
}

static void instantiate(Ematcher *ematcher, uint32_t number) {
  const Match match = ematcher->matches.data[number];
  const Schema *schema = &ematcher->schemas.data[match.schema];
  const Term *tuple = ematcher->match_terms.data + match.first_term;
  const uint32_t count = binder_variable_count(ematcher->terms, schema->term);
  const uint32_t generation =
      MAX(match.cost, origin_generation(ematcher, match.origin) + !schema->is_axiom);
  uint64_t key = hash_schema(match.schema);
  for (uint32_t i = 0; i < count; i++)
    key = hash_step(key, tuple[i]);
  uint32_t origin = map_get(&ematcher->instance_of, key);
  if (!origin) {
    const Term lemma = build_lemma(ematcher, schema, tuple);
    if (!lemma)
      return;
    const Rule rule = schema->is_axiom ? RULE_QUANTIFIER_THEORY_AXIOM : RULE_QUANTIFIER_MATCH;
    infer(combiner_inferences(ematcher->combiner),
          &(Inference){INFER_LEMMA, rule, &lemma, 1, .hints = tuple, .hint_count = count});
    origin = add_origin(ematcher, schema->term, lemma, match.origin, generation);
    map_put(&ematcher->instance_of, key, origin);
    guide_note_instance(ematcher, &match, origin);
    budget_spend(ematcher->theory->budget, 64);
  }
  Instance *instance = &ematcher->theory->instances.data[origin];
  if (generation < instance->generation) {
    instance->generation = generation;
    instance->cause = match.origin;
  }
  profile_instance(ematcher->theory, origin, schema->is_axiom ? NO_TERM : schema->term, tuple);
  ematcher->matches.data[number].done = true;
  relevancy_add_lemma(ematcher->combiner, instance->lemma, origin);
}

static uint32_t probe_match(Ematcher *ematcher, const Match *match) {
  return probe_instance(ematcher, ematcher->schemas.data[match->schema].term,
                        ematcher->match_terms.data + match->first_term);
}

/* A match that would wait goes first if it is a conflict, or propagates over existing terms. */
bool instantiate_eager(Ematcher *ematcher) {
  const Options *options = ematcher->terms->options;
  const uint32_t end = ematcher->matches.size;
  bool added = false;
  for (; ematcher->next_match < end && !ematcher->theory->budget->stopped; ematcher->next_match++) {
    const Match *match = &ematcher->matches.data[ematcher->next_match];
    const bool cheap = match->cost <= ematcher->eager_cost;
    const uint32_t open = options->quantifier_probe ? probe_match(ematcher, match) : 2;
    if (open != SATISFIED && ((cheap && guide_admits(ematcher, match)) || open < 2)) {
      instantiate(ematcher, ematcher->next_match);
      added = true;
    } else if (open != SATISFIED) {
      vec_push(ematcher->delayed, ematcher->next_match);
    }
  }
  return added;
}

/* Backtracking may return to a level that held back what is no longer too dear or too much. */
bool catch_up(Ematcher *ematcher) {
  if (ematcher->caught_up == ematcher->deepenings)
    return false;
  ematcher->caught_up = ematcher->deepenings;
  resume_schemas(ematcher, ematcher->quota);
  vec_each (number, ematcher->delayed) {
    const Match *match = &ematcher->matches.data[*number];
    if (match->done || match->cost > ematcher->eager_cost || !guide_admits(ematcher, match))
      continue;
    push_undo(ematcher, (IndexUndo){.kind = UNDO_MATCH, .id = *number});
    instantiate(ematcher, *number);
  }
  return true;
}

/* Unless triggers are all there is, each turn may go twice as deep. */
static uint32_t highest_cost(const Ematcher *ematcher) {
  const Options *options = ematcher->terms->options;
  const uint32_t cost = MAX(options->quantifier_lazy_cost, options->quantifier_eager_cost);
  return options->quantifier_mbqi
             ? (uint32_t)MIN((uint64_t)(cost + 1) << MIN(ematcher->variation, 24U), INT32_MAX)
             : cost;
}

bool instantiate_delayed(Ematcher *ematcher) {
  const Options *options = ematcher->terms->options;
  uint32_t least = UINT32_MAX;
  IdVec chosen = {0};
  ematcher->theory->held_back = false;
  vec_each (number, ematcher->delayed) {
    const Match *match = &ematcher->matches.data[*number];
    const uint32_t open = match->done                 ? SATISFIED
                          : options->quantifier_probe ? probe_match(ematcher, match)
                                                      : 2;
    ematcher->theory->held_back |= open != SATISFIED && options->quantifier_mbqi;
    if (open == SATISFIED || (open == 2 && match->cost > highest_cost(ematcher)))
      continue;
    const uint32_t rank = open < 2 ? 0 : guide_rank(ematcher, match);
    if (rank > least)
      continue;
    if (rank < least)
      vec_clear(chosen);
    least = rank;
    vec_push(chosen, *number);
  }
  budget_spend(ematcher->theory->budget, ematcher->delayed.size);
  const uint32_t before = ematcher->eager_cost;
  if (least != UINT32_MAX)
    ematcher->eager_cost = MAX(ematcher->eager_cost, MIN(least, options->quantifier_eager_cost));
  vec_each (number, chosen) {
    push_undo(ematcher, (IndexUndo){.kind = UNDO_MATCH, .id = *number});
    instantiate(ematcher, *number);
  }
  vec_free(chosen);
  const bool resumed = least && resume_schemas(ematcher, 2 * MIN(ematcher->quota, INT32_MAX / 2U));
  ematcher->deepenings += resumed || ematcher->eager_cost > before;
  return resumed || least != UINT32_MAX;
}

/* Following a guide. */
#include "theory/quantifier/ematch/guide.h"

#include "util/hash.h"

/* What is added to the cost of a match whose quantifier the guide does not have. */
enum { STRANGER_COST = 2 };

static uint64_t hash_of_symbol(const Terms *terms, Symbol symbol) {
  const char *name = symbol_info(terms, symbol)->name;
  return name ? hash_bytes(name, strlen(name)) : 0;
}

/* The variable that a constant is the Skolem witness of, or NO_TERM. */
static Term witnessed_variable(const Terms *terms, const SymbolInfo *witness) {
  if (witness->position < WITNESS_NUMBERED || term_op(terms, witness->body) != OP_NOT)
    return NO_TERM;
  const Term quantifier = term_arg(terms, witness->body, 0);
  const uint32_t position = witness->position - WITNESS_NUMBERED;
  const bool binds = term_op(terms, quantifier) == OP_FORALL &&
                     position < binder_variable_count(terms, quantifier);
  return binds ? term_arg(terms, quantifier, position) : NO_TERM;
}

/* A Skolem witness goes by its variable, since an edit may change the quantifier's body. */
static uint32_t hash_witness(Rebuilder *hashes, const SymbolInfo *witness) {
  const Term variable = witnessed_variable(hashes->terms, witness);
  const uint32_t hash = rebuild_need(hashes, variable ? variable : witness->body);
  return hash ? hash_finish(hash_step(hash, variable ? 0 : witness->position + 1)) | 1 : 0;
}

static bool has_symbol(Op op) {
  return op == OP_APPLY || op == OP_VARIABLE || op == OP_CALL || op == OP_RECURSE ||
         op == OP_CONSTRUCT || op == OP_FIELD || op == OP_IS;
}

/* Normal forms order arguments by their ids, which differ from one script to the next. Labels have
 * line numbers in their names. */
static uint32_t hash_term(Rebuilder *hashes, Term term) {
  const Terms *terms = hashes->terms;
  const TermInfo *info = term_info(terms, term);
  const Op op = (Op)info->op;
  if (op == OP_APPLY && symbol_info(terms, info->payload)->kind == SYMBOL_WITNESS)
    return hash_witness(hashes, symbol_info(terms, info->payload));
  const uint32_t *args = info->arity ? rebuild_arguments(hashes, term) : NULL;
  if (info->arity && !args)
    return 0;
  uint64_t hash = hash_step(1, op);
  if (!op_has(op, TRAIT_LABEL))
    hash = hash_step(hash, has_symbol(op) ? hash_of_symbol(terms, info->payload) : info->payload);
  for (uint32_t i = 0; op_has(op, TRAIT_WORDS) && i < info->payload; i++)
    hash = hash_step(hash, info->args[i]);
  for (uint32_t i = 0; i < info->arity; i++)
    hash = op_has(op, TRAIT_COMMUTATIVE) ? hash + hash_step(1, args[i]) : hash_step(hash, args[i]);
  return hash_finish(hash) | 1;
}

static void read_guide(Guidance *guidance, const IdVec *words) {
  guidance->guided = true;
  ids_append(&guidance->words, words->data, words->size);
  for (uint32_t at = 0; at + 2 <= words->size && words->data[at] <= words->size - at - 2;
       at += 2 + words->data[at]) {
    ids_set(&guidance->older, at, map_get(&guidance->newest, words->data[at + 1]));
    map_put(&guidance->newest, words->data[at + 1], at + 1);
  }
}

Guidance *guidance_new(Ematcher *ematcher) {
  if (!combiner_inferences(ematcher->combiner)->keeps_clauses)
    return NULL;
  Guidance *guidance = NEW(Guidance);
  guidance->hashes = (Rebuilder){ematcher->terms, .step = hash_term};
  sat_trace_conflicts(ematcher->theory->sat);
  const Guide *guide = combiner_attempts(ematcher->combiner)->guide;
  if (guide)
    read_guide(guidance, &guide->words);
  return guidance;
}

void guidance_free(Guidance *guidance) {
  if (!guidance)
    return;
  rebuilder_free(&guidance->hashes);
  vec_free(guidance->words);
  vec_free(guidance->older);
  map_free(&guidance->newest);
  map_free(&guidance->node_of);
  vec_free(guidance->made);
  free(guidance);
}

static void hash_new_nodes(Guidance *guidance, const Egraph *egraph) {
  for (Node node = MAX(guidance->hashed, (Node)NODE_TRUE); node < egraph_count(egraph); node++)
    if (node_term(egraph, node))
      map_put(&guidance->node_of, rebuild(&guidance->hashes, node_term(egraph, node)), node);
  guidance->hashed = egraph_count(egraph);
}

/* Up to the equalities of the e-graph, since a match has whichever term of a class came first. */
static bool goes_by(Ematcher *ematcher, Term term, uint32_t hash) {
  if (rebuild(&ematcher->guidance->hashes, term) == hash)
    return true;
  const Node own = egraph_node(ematcher->egraph, term);
  const Node named = map_get(&ematcher->guidance->node_of, hash);
  return own && named && nodes_equal(ematcher->egraph, own, named);
}

/* Where the last of the guide's instances with the match's quantifier starts, from 1. */
static uint32_t newest_instance(Ematcher *ematcher, const Match *match) {
  const Term quantifier = ematcher->schemas.data[match->schema].term;
  return map_get(&ematcher->guidance->newest, rebuild(&ematcher->guidance->hashes, quantifier));
}

static bool is_known(Ematcher *ematcher, const Match *match) {
  Guidance *guidance = ematcher->guidance;
  const Term *tuple = ematcher->match_terms.data + match->first_term;
  const uint32_t count =
      binder_variable_count(ematcher->terms, ematcher->schemas.data[match->schema].term);
  hash_new_nodes(guidance, ematcher->egraph);
  for (uint32_t at = newest_instance(ematcher, match); at; at = guidance->older.data[at - 1]) {
    const uint32_t *words = guidance->words.data + at - 1;
    bool same = words[0] == count;
    for (uint32_t i = 0; same && i < count; i++)
      same = goes_by(ematcher, tuple[i], words[2 + i]);
    budget_spend(ematcher->theory->budget, 1);
    if (same)
      return true;
  }
  return false;
}

bool guide_admits(Ematcher *ematcher, const Match *match) {
  if (!is_guided(ematcher) || ematcher->schemas.data[match->schema].is_axiom)
    return true;
  return is_known(ematcher, match);
}

uint32_t guide_rank(Ematcher *ematcher, const Match *match) {
  if (!is_guided(ematcher))
    return match->cost;
  if (is_known(ematcher, match))
    return 0;
  return match->cost + (newest_instance(ematcher, match) ? 0 : STRANGER_COST);
}

void guide_note_instance(Ematcher *ematcher, const Match *match, uint32_t origin) {
  if (!ematcher->guidance)
    return;
  const Term quantifier = ematcher->schemas.data[match->schema].term;
  vec_push(ematcher->guidance->made, origin);
  ids_append(&ematcher->guidance->made, ematcher->match_terms.data + match->first_term,
             binder_variable_count(ematcher->terms, quantifier));
  if (is_guided(ematcher) && is_known(ematcher, match))
    combiner_count(ematcher->combiner, COUNTER_QUANTIFIER_CACHED);
}

/* Arrangements on demand. The papers guess an equivalence on all shared terms; here the candidate
 * is the guess, and an equality becomes an atom only where the candidate contradicts the e-graph.
 */
#include "combine/internal.h"
#include "util/hash.h"

typedef Term Reader(const Combiner *combiner, Node node);

Term candidate_key(const Combiner *combiner, Node node) {
  assert(node < combiner->keys.size);
  const Term value = combiner->keys.data[node];
  return value ? value : node_term(combiner->egraph, node_root(combiner->egraph, node));
}

/* NO_LIT if the two classes had an equality already. */
static Lit new_equality(Combiner *combiner, Node a, Node b) {
  const uint32_t nodes = egraph_count(combiner->egraph);
  const Lit equal = combiner_equality(combiner, a, b);
  if (nodes == egraph_count(combiner->egraph))
    return NO_LIT;
  combiner_count(combiner, COUNTER_ARRANGEMENT);
  vec_push(combiner->arranged, ids_get(&combiner->egraph->node_of_var, lit_var(equal)));
  return equal;
}

/* Formulas without a value are in classes of their own, and all count as false. */
static void decide_formula(Combiner *combiner, Node formula) {
  const Lit lit = node_info(combiner->egraph, formula)->lit;
  if (!lit || sat_value(combiner->sat, lit))
    return;
  sat_prefer(combiner->sat, lit_not(lit));
  combiner_continue(combiner);
}

static void arrange_pair(Combiner *combiner, Node a, Node b) {
  const Egraph *egraph = combiner->egraph;
  const Sort sort = node_sort(egraph, a);
  if (sort == SORT_BOOL && is_partial(combiner)) {
    decide_formula(combiner, a);
    decide_formula(combiner, b);
    return;
  }
  if (count_sort(combiner, sort))
    return;
  const TheorySlot *owner = &combiner->theories[sort_theory(combiner->terms, sort)];
  const Node known = egraph_find_equality(egraph, a, b);
  if (known && node_root(egraph, known) == NODE_FALSE && owner->solver && owner->solver->witness) {
    owner->solver->witness(owner->state, node_arg(egraph, known, 0), node_arg(egraph, known, 1));
    return;
  }
  const Lit equal = known ? node_info(egraph, known)->lit : new_equality(combiner, a, b);
  if (!equal || sat_value(combiner->sat, equal) || (known && !combiner->relevancy))
    return;
  sat_prefer(combiner->sat, equal);
  combiner_continue(combiner);
}

/* A witness may arrange the parts of its terms in turn, as deep as they are nested. */
void combiner_arrange(Combiner *combiner, Node a, Node b) {
  IdVec *waiting = &combiner->unarranged;
  ids_append(waiting, (Node[]){a, b}, 2);
  if (combiner->arranging)
    return;
  combiner->arranging = true;
  Map seen = {0};
  while (waiting->size) {
    const Node right = vec_pop(*waiting);
    const Node left = vec_pop(*waiting);
    const uint64_t classes =
        map_unordered_pair(node_root(combiner->egraph, left), node_root(combiner->egraph, right));
    if (!nodes_equal(combiner->egraph, left, right) && !sat_in_conflict(combiner->sat) &&
        map_add(&seen, classes))
      arrange_pair(combiner, left, right);
  }
  map_free(&seen);
  combiner->arranging = false;
}

static void spread_values(Combiner *combiner, const TheorySlot *theory, TheoryId id) {
  IdVec shared = {0};
  vec_each (sort, combiner->sorts)
    if (sort_theory(combiner->terms, *sort) == id)
      vec_each (node, combiner->sort_states.data[*sort].nodes)
        if (node_is_root(combiner->egraph, *node) && candidate_is_key(combiner, *node))
          vec_push(shared, node_term(combiner->egraph, *node));
  if (shared.size > 1)
    theory->solver->spread(theory->state, shared.data, shared.size);
  vec_free(shared);
}

/* Only relevant terms need to agree. The others take the value of their class. */
static void unify_relevant_keys(Combiner *combiner, uint32_t count) {
  const Egraph *egraph = combiner->egraph;
  Term *keys = combiner->keys.data;
  IdVec leaders = {0};
  vec_cover(leaders, count);
  for (Node node = NODE_FALSE + 1; node < count; node++) {
    Node *leader = &leaders.data[node_root(egraph, node)];
    if (!keys[node] || !(node_is_relevant(combiner, node) ||
                         term_is_value(combiner->terms, node_term(egraph, node))))
      continue;
    if (!*leader)
      *leader = node;
    else if (keys[node] != keys[*leader])
      new_equality(combiner, node, *leader);
  }
  for (Node node = NODE_FALSE + 1; node < count; node++) {
    const Node root = node_root(egraph, node);
    keys[node] = keys[leaders.data[root] ? leaders.data[root] : root];
  }
  vec_free(leaders);
}

/* Asks the element theories for values. Where a class has several, the merge that joined them
 * becomes an atom, which the e-graph implies and the theory hears of. */
void read_keys(Combiner *combiner) {
  const Egraph *egraph = combiner->egraph;
  const uint32_t count = egraph_count(egraph);
  vec_clear(combiner->keys);
  vec_cover(combiner->keys, count);
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (combiner->theories[id].solver && combiner->theories[id].solver->spread)
      spread_values(combiner, &combiner->theories[id], id);
  for (uint32_t i = 0; i < combiner->sorts.size; i++) {
    const Sort sort = combiner->sorts.data[i];
    if (!is_element_sort(combiner->terms, sort))
      continue;
    const TheorySlot *theory = &combiner->theories[sort_theory(combiner->terms, sort)];
    vec_each (node, combiner->sort_states.data[sort].nodes) {
      if (budget_spend(combiner->budget, 2))
        return;
      combiner->keys.data[*node] = theory->solver->value(theory->state, node_term(egraph, *node));
    }
  }
  if (is_partial(combiner))
    unify_relevant_keys(combiner, count);
  for (Node node = NODE_FALSE + 1;
       !is_partial(combiner) && node < count && !budget_spend(combiner->budget, 1); node++) {
    const Node next = egraph->proofs.data[node].target;
    if (next && combiner->keys.data[node] != combiner->keys.data[next])
      new_equality(combiner, node, next);
  }
}

static bool same_reading(const Combiner *combiner, Reader *read, Node a, Node b) {
  const NodeInfo *left = node_info(combiner->egraph, a);
  const NodeInfo *right = node_info(combiner->egraph, b);
  if (left->function != right->function)
    return false;
  for (uint32_t i = 0; i < left->arity; i++)
    if (read(combiner, left->args[i]) != read(combiner, right->args[i]))
      return false;
  return true;
}

/* Two applications of one function to arguments that read the same must read the same. */
static void check_application(Combiner *combiner, Reader *read, Node node) {
  const NodeInfo info = *node_info(combiner->egraph, node);
  if (!is_checked(combiner, node))
    return;
  uint64_t hash = hash_step(1, info.function);
  for (uint32_t i = 0; i < info.arity; i++)
    hash = hash_step(hash, read(combiner, info.args[i]));
  Node twin = map_get(&combiner->signatures, hash);
  while (twin && !same_reading(combiner, read, node, twin))
    twin = map_get(&combiner->signatures, ++hash);
  if (!twin)
    map_put(&combiner->signatures, hash, node);
  else if (read(combiner, node) != read(combiner, twin))
    for (uint32_t i = 0; i < info.arity; i++)
      combiner_arrange(combiner, info.args[i], node_arg(combiner->egraph, twin, i));
}

static void check_distinct(Combiner *combiner, Reader *read, Node distinct) {
  const NodeInfo info = *node_info(combiner->egraph, distinct);
  if (node_root(combiner->egraph, distinct) != NODE_TRUE)
    return;
  Map holders = {0};
  for (uint32_t i = 0; i < info.arity; i++) {
    const Term value = read(combiner, info.args[i]);
    if (map_get(&holders, value))
      combiner_arrange(combiner, info.args[i], map_get(&holders, value));
    map_put(&holders, value, info.args[i]);
  }
  map_free(&holders);
}

static void check_all_distincts(Combiner *combiner, Reader *read) {
  const uint32_t count = combiner->distincts.size;
  for (uint32_t i = 0; i < count; i++)
    check_distinct(combiner, read, combiner->distincts.data[i]);
}

void check_key_congruence(Combiner *combiner) {
  const uint32_t count = combiner->keyed.size;
  map_clear(&combiner->signatures);
  check_all_distincts(combiner, candidate_key);
  for (uint32_t i = 0; i < count && !budget_spend(combiner->budget, 2); i++)
    if (combiner->keyed.data[i] < combiner->round_nodes)
      check_application(combiner, candidate_key, combiner->keyed.data[i]);
}

void check_value_congruence(Combiner *combiner) {
  const Egraph *egraph = combiner->egraph;
  map_clear(&combiner->signatures);
  check_all_distincts(combiner, candidate_value);
  for (Node node = NODE_FALSE + 1; node < combiner->round_nodes; node++) {
    const NodeInfo info = *node_info(egraph, node);
    if (budget_spend(combiner->budget, 1))
      return;
    if (!info.arity || !is_checked(combiner, node) || info.kind == NODE_MEMBER ||
        info.kind == NODE_DISTINCT)
      continue;
    if (info.kind != NODE_EQUALITY)
      check_application(combiner, candidate_value, node);
    else if (candidate_value(combiner, info.args[0]) == candidate_value(combiner, info.args[1]))
      combiner_arrange(combiner, info.args[0], info.args[1]);
  }
}

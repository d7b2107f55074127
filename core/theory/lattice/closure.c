#include "theory/lattice/closure.h"

static uint64_t *row_of(const Closure *closure, uint64_t *rows, uint32_t class) {
  return rows + (size_t) class * closure->words;
}

static bool is_below(const Closure *closure, uint32_t low, uint32_t high) {
  return row_of(closure, closure->above, low)[high / 64] >> (high % 64) & 1;
}

static void set_below(Closure *closure, uint32_t low, uint32_t high) {
  row_of(closure, closure->above, low)[high / 64] |= (uint64_t)1 << (high % 64);
  row_of(closure, closure->below, high)[low / 64] |= (uint64_t)1 << (low % 64);
}

static uint32_t fact_about(const Closure *closure, uint32_t low, uint32_t high) {
  return map_get(&closure->fact_of_pair, map_pair(low, high));
}

static void derive(Closure *closure, Fact fact) {
  const uint32_t low = closure_class(closure, fact.low);
  const uint32_t high = closure_class(closure, fact.high);
  if (is_below(closure, low, high))
    return;
  if (is_below(closure, high, low))
    vec_push(closure->cycles, closure->facts.size);
  set_below(closure, low, high);
  map_put(&closure->fact_of_pair, map_pair(low, high), closure->facts.size);
  vec_push(closure->facts, fact);
  budget_spend(closure->budget, 4);
}

static void chain(Closure *closure, uint32_t first, uint32_t second) {
  const Fact *facts = closure->facts.data;
  derive(closure, (Fact){facts[first].low, facts[second].high, LAW_TRANSITIVITY, {first, second}});
}

static void apply_transitivity(Closure *closure, uint32_t fact, uint32_t low, uint32_t high) {
  for (uint32_t word = 0; word < closure->words; word++) {
    uint64_t fresh =
        row_of(closure, closure->above, high)[word] & ~row_of(closure, closure->above, low)[word];
    for (; fresh; fresh &= fresh - 1)
      chain(closure, fact, fact_about(closure, high, 64 * word + (uint32_t)__builtin_ctzll(fresh)));
    fresh =
        row_of(closure, closure->below, low)[word] & ~row_of(closure, closure->below, high)[word];
    for (; fresh; fresh &= fresh - 1)
      chain(closure, fact_about(closure, 64 * word + (uint32_t)__builtin_ctzll(fresh), low), fact);
  }
}

/* Compares a join with a node above its operands, or a meet with one below them. */
static void apply_universal_law(Closure *closure, Node operation, Node bound) {
  const bool join = node_op(closure->egraph, operation) == OP_JOIN;
  Fact fact = join ? (Fact){.low = operation, .high = bound, .law = LAW_LEAST_UPPER}
                   : (Fact){.low = bound, .high = operation, .law = LAW_GREATEST_LOWER};
  if (is_below(closure, closure_class(closure, fact.low), closure_class(closure, fact.high)))
    return;
  for (uint32_t i = 0; i < 2; i++) {
    const Node operand = node_arg(closure->egraph, operation, i);
    const uint32_t low = closure_class(closure, join ? operand : bound);
    const uint32_t high = closure_class(closure, join ? bound : operand);
    if (!is_below(closure, low, high))
      return;
    fact.premises[i] = fact_about(closure, low, high);
  }
  derive(closure, fact);
}

static void follow(Closure *closure, uint32_t number) {
  const Fact fact = closure->facts.data[number];
  const uint32_t low = closure_class(closure, fact.low);
  const uint32_t high = closure_class(closure, fact.high);
  vec_each (use, closure->uses.data[low])
    if (node_op(closure->egraph, *use) == OP_JOIN)
      apply_universal_law(closure, *use, fact.high);
  vec_each (use, closure->uses.data[high])
    if (node_op(closure->egraph, *use) == OP_MEET)
      apply_universal_law(closure, *use, fact.low);
  apply_transitivity(closure, number, low, high);
  budget_spend(closure->budget,
               closure->words / 8 + closure->uses.data[low].size + closure->uses.data[high].size);
}

static void define(Closure *closure, Node node) {
  const Op op = node_op(closure->egraph, node);
  const bool upper = op == OP_JOIN || op == OP_TOP;
  const NodeInfo *info = node_info(closure->egraph, node);
  const Node *others = info->arity ? info->args : closure->roots.data;
  for (uint32_t i = 0; i < (info->arity ? info->arity : closure->roots.size); i++) {
    derive(closure, (Fact){.low = upper ? others[i] : node, .high = upper ? node : others[i]});
    if (info->arity)
      vec_push(closure->uses.data[closure_class(closure, others[i])], node);
  }
  if (info->arity)
    apply_universal_law(closure, node, info->args[0]);
}

Closure closure_of(Combiner *combiner, Sort sort) {
  Closure closure = {.egraph = combiner_egraph(combiner), .budget = combiner_budget(combiner)};
  const IdVec *nodes = combiner_sort_nodes(combiner, sort);
  vec_each (node, *nodes) {
    if (!node_is_root(closure.egraph, *node))
      continue;
    vec_push(closure.roots, *node);
    map_put(&closure.class_of_root, *node, closure.roots.size);
  }
  const uint32_t count = closure.roots.size;
  closure.words = count / 64 + 1;
  closure.above = memory_zeroed((size_t)count * closure.words, sizeof(uint64_t));
  closure.below = memory_zeroed((size_t)count * closure.words, sizeof(uint64_t));
  vec_cover(closure.uses, count);
  vec_cover(closure.facts, 1);
  for (uint32_t i = 0; i < count; i++)
    set_below(&closure, i, i);
  vec_each (node, *nodes)
    if (op_theory(node_op(closure.egraph, *node)) == THEORY_LATTICE &&
        !node_info(closure.egraph, *node)->redundant)
      define(&closure, *node);
  for (uint32_t fact = 1; fact < closure.facts.size; fact++) {
    if (closure.cycles.size >= combiner_terms(combiner)->options->lattice_cycles ||
        closure.budget->stopped)
      break;
    follow(&closure, fact);
  }
  return closure;
}

void closure_free(Closure *closure) {
  vec_each (uses, closure->uses)
    vec_free(*uses);
  vec_free(closure->uses);
  vec_free(closure->roots);
  vec_free(closure->facts);
  vec_free(closure->cycles);
  map_free(&closure->class_of_root);
  map_free(&closure->fact_of_pair);
  free(closure->above);
  free(closure->below);
  *closure = (Closure){0};
}

typedef struct Proof {
  const Closure *closure;
  IdVec *reasons;
  IdVec waiting;
  Map used;
} Proof;

/* Shows low <= high by a fact about their classes. */
static void use_fact(Proof *proof, uint32_t number, Node low, Node high) {
  Egraph *egraph = proof->closure->egraph;
  if (!number) {
    egraph_explain(egraph, low, high, proof->reasons);
    return;
  }
  const Fact *fact = &proof->closure->facts.data[number];
  egraph_explain(egraph, low, fact->low, proof->reasons);
  egraph_explain(egraph, fact->high, high, proof->reasons);
  if (map_add(&proof->used, number))
    vec_push(proof->waiting, number);
}

static void use_premises(Proof *proof, const Fact *fact) {
  const Egraph *egraph = proof->closure->egraph;
  if (fact->law == LAW_TRANSITIVITY) {
    const Node middle = proof->closure->facts.data[fact->premises[0]].high;
    use_fact(proof, fact->premises[0], fact->low, middle);
    use_fact(proof, fact->premises[1], middle, fact->high);
  }
  for (uint32_t i = 0; i < 2; i++) {
    if (fact->law == LAW_LEAST_UPPER)
      use_fact(proof, fact->premises[i], node_arg(egraph, fact->low, i), fact->high);
    if (fact->law == LAW_GREATEST_LOWER)
      use_fact(proof, fact->premises[i], fact->low, node_arg(egraph, fact->high, i));
  }
}

void closure_explain_cycle(const Closure *closure, uint32_t fact, IdVec *reasons) {
  const Node a = closure->facts.data[fact].low;
  const Node b = closure->facts.data[fact].high;
  Proof proof = {.closure = closure, .reasons = reasons};
  use_fact(&proof, fact, a, b);
  use_fact(&proof, fact_about(closure, closure_class(closure, b), closure_class(closure, a)), b, a);
  while (proof.waiting.size)
    use_premises(&proof, &closure->facts.data[vec_pop(proof.waiting)]);
  vec_free(proof.waiting);
  map_free(&proof.used);
}

bool closure_has_join(const Closure *closure, uint32_t a, uint32_t b) {
  uint32_t least = UINT32_MAX;
  for (uint32_t c = 0; c < closure->roots.size; c++)
    if (is_below(closure, a, c) && is_below(closure, b, c) &&
        (least == UINT32_MAX || is_below(closure, c, least)))
      least = c;
  for (uint32_t c = 0; c < closure->roots.size; c++)
    if (is_below(closure, a, c) && is_below(closure, b, c) && !is_below(closure, least, c))
      return false;
  return true;
}

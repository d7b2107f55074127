/* What the e-graph knows about an instance that has not been made. */
#include "theory/quantifier/ematch/internal.h"

/* It gives up on a larger body, which also bounds the recursion. */
enum { MOST_STEPS = 96, MOST_ARGUMENTS = 16 };

typedef struct Probe {
  Ematcher *ematcher;
  Term quantifier;
  const Term *tuple;
  uint32_t steps;
} Probe;

/* `UNDECIDED` is over terms that exist, and `ABSENT` would make new ones. */
typedef enum Truth { IS_FALSE, IS_TRUE, UNDECIDED, ABSENT } Truth;

/* A relevant node that is equal to the term's instance, or NO_NODE. */
static Node find_node(Probe *probe, Term term) {
  Ematcher *ematcher = probe->ematcher;
  const Terms *terms = ematcher->terms;
  const TermInfo *info = term_info(terms, term);
  for (uint32_t i = 0; info->op == OP_VARIABLE; i++)
    if (term_arg(terms, probe->quantifier, i) == term)
      return egraph_node(ematcher->egraph, probe->tuple[i]);
  if (!term_is_open(terms, term)) {
    const Node node = egraph_node(ematcher->egraph, term);
    return node && (!info->arity || node_is_relevant(ematcher->combiner, node)) ? node : NO_NODE;
  }
  if (++probe->steps > MOST_STEPS || info->arity > MOST_ARGUMENTS || !is_matchable(terms, term))
    return NO_NODE;
  const uint32_t head = head_of(ematcher, term);
  if (!ematcher->heads.data[head].nodes.size)
    return NO_NODE;
  Node args[MOST_ARGUMENTS];
  for (uint32_t i = 0; i < info->arity; i++)
    if (!(args[i] = find_node(probe, info->args[i])))
      return NO_NODE;
  const Node node =
      egraph_find_application(ematcher->egraph, ematcher->heads.data[head].nodes.data[0], args);
  return node && node_is_relevant(ematcher->combiner, node) ? node : NO_NODE;
}

static Truth truth_of_node(const Egraph *egraph, Node node) {
  const Node root = node_root(egraph, node);
  return root == NODE_TRUE ? IS_TRUE : root == NODE_FALSE ? IS_FALSE : UNDECIDED;
}

static Truth truth_of_atom(Probe *probe, Term atom) {
  const Terms *terms = probe->ematcher->terms;
  const Egraph *egraph = probe->ematcher->egraph;
  if (term_op(terms, atom) != OP_EQ) {
    const Node node = find_node(probe, atom);
    return node ? truth_of_node(egraph, node) : ABSENT;
  }
  const Node left = find_node(probe, term_arg(terms, atom, 0));
  const Node right = left ? find_node(probe, term_arg(terms, atom, 1)) : NO_NODE;
  if (!right || nodes_equal(egraph, left, right))
    return right ? IS_TRUE : ABSENT;
  const Node equality = egraph_find_equality(egraph, left, right);
  return equality ? truth_of_node(egraph, equality) : UNDECIDED;
}

/* Adds to `open` for each disjunct that is not false. True if one is true. */
static bool count_open(Probe *probe, Term formula, bool negated, uint32_t *open) {
  const TermInfo *info = term_info(probe->ematcher->terms, formula);
  if (++probe->steps > MOST_STEPS) {
    *open += 2;
    return false;
  }
  if (info->op == OP_NOT)
    return count_open(probe, info->args[0], !negated, open);
  if (info->op == (negated ? OP_AND : OP_OR)) {
    for (uint32_t i = 0; i < info->arity && (*open < 2 || probe->steps <= MOST_STEPS); i++)
      if (count_open(probe, info->args[i], negated, open))
        return true;
    return false;
  }
  const Truth truth = truth_of_atom(probe, formula);
  *open += truth == ABSENT ? 2 : truth == UNDECIDED;
  return truth == (negated ? IS_FALSE : IS_TRUE);
}

uint32_t probe_instance(Ematcher *ematcher, Term quantifier, const Term *terms) {
  Probe probe = {ematcher, quantifier, terms, 0};
  uint32_t open = 0;
  const bool satisfied = count_open(&probe, binder_body(ematcher->terms, quantifier), false, &open);
  budget_spend(ematcher->theory->budget, probe.steps);
  return satisfied ? SATISFIED : MIN(open, 2U);
}

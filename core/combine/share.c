/* Which terms have nodes. Those of declared and structured sorts always do; formulas and terms of
 * element sorts only when they are the argument or result of an application. */
#include "combine/internal.h"

static bool is_left_to_gates(const Terms *terms, Sort sort) {
  return sort == SORT_BOOL ||
         (sort_kind(terms, sort) == KIND_BITVEC && sort_info(terms, sort)->width < WIDE_WORD);
}

/* An `ite` observes its condition and joins the branch that it selects, which needs no atoms. */
static NodeKind node_kind(const Terms *terms, Term term) {
  switch (term_op(terms, term)) {
  case OP_EQ:
    return term_sort(terms, term_arg(terms, term, 0)) == SORT_BOOL ? NODE_PLAIN : NODE_EQUALITY;
  case OP_DISTINCT:
    return NODE_DISTINCT;
  case OP_ITE:
    return is_left_to_gates(terms, term_sort(terms, term)) ? NODE_PLAIN : NODE_OBSERVER;
  case OP_CONSTRUCT:
    return NODE_LABEL;
  default:
    if (op_has(term_op(terms, term), TRAIT_OBSERVER))
      return NODE_OBSERVER;
    return term_is_value(terms, term) ? NODE_LABEL : NODE_PLAIN;
  }
}

/* The term's own literal may be negative, constant, or another node's. */
static void bind_literal(Combiner *combiner, Node node, Lit lit) {
  if (lit_is_negative(lit) || lit == LIT_TRUE ||
      ids_get(&combiner->egraph->node_of_var, lit_var(lit))) {
    const Lit copy = new_literal(combiner);
    add_clause(combiner, RULE_NODE_LITERAL, (Lit[]){lit_not(copy), lit}, 2);
    add_clause(combiner, RULE_NODE_LITERAL, (Lit[]){copy, lit_not(lit)}, 2);
    if (is_partial(combiner))
      sat_set_optional(combiner->sat, lit_var(copy), true);
    lit = copy;
  }
  sat_freeze(combiner->sat, lit_var(lit));
  egraph_bind(combiner->egraph, node, lit);
}

/* A proper part has fewer parts than the whole, and mutually recursive sorts have the same. */
static void add_sort(Combiner *combiner, Sort sort) {
  IdVec parts = {0};
  domain_parts(combiner->terms, sort, &parts);
  const uint32_t rank = parts.size;
  vec_free(parts);
  sort_state(combiner, sort)->rank = rank;
  vec_push(combiner->sorts, sort);
  Sort *sorts = combiner->sorts.data;
  for (uint32_t i = combiner->sorts.size - 1; i && sort_state(combiner, sorts[i - 1])->rank > rank;
       i--)
    SWAP(Sort, sorts[i], sorts[i - 1]);
}

static void announce(Combiner *combiner, TheoryId id, Node node) {
  const TheorySlot *theory = combiner_theory(combiner, id);
  if (theory->solver && theory->solver->register_node)
    theory->solver->register_node(theory->state, node);
}

static void apply_node(Combiner *combiner, Node node) {
  const Terms *terms = combiner->terms;
  const Term term = node_term(combiner->egraph, node);
  bool keyed = false;
  for (uint32_t i = 0; i < term_arity(terms, term); i++)
    keyed |= is_element_sort(terms, term_sort(terms, term_arg(terms, term, i)));
  egraph_apply(combiner->egraph, node);
  if (combiner->relevancy && op_has(term_op(terms, term), TRAIT_CONGRUENT))
    relevancy_note_node(combiner, node);
  const Op op = term_op(terms, term);
  if (op == OP_DISTINCT)
    vec_push(combiner->distincts, node);
  else if (keyed && op != OP_EQ && op != OP_ITE && op != OP_CONSTRUCT &&
           !(theory_of_op(op)->flags & THEORY_COMPARES_KEYS))
    vec_push(combiner->keyed, node);
}

/* The e-graph follows a value through these in one step, where circuits go bit by bit. */
static bool only_moves_values(const Terms *terms, Term term) {
  return op_has(term_op(terms, term), TRAIT_MOVES) &&
         !is_left_to_gates(terms, term_sort(terms, term));
}

static Node add_node(Combiner *combiner, Term term, bool applied) {
  const Terms *terms = combiner->terms;
  const Sort sort = term_sort(terms, term);
  const TheoryId op_owner = op_theory(term_op(terms, term));
  const TheoryId sort_owner = sort_theory(terms, sort);
  combiner_theory(combiner, op_owner);
  const Node node = egraph_add(combiner->egraph, term, node_kind(terms, term));
  if (applied)
    apply_node(combiner, node);
  if (sort == SORT_BOOL)
    bind_literal(combiner, node, registered_literal(combiner, term));
  if (!sort_state(combiner, sort)->rank)
    add_sort(combiner, sort);
  IdVec *nodes = &sort_state(combiner, sort)->nodes;
  vec_push(*nodes, node);
  announce(combiner, sort_owner, node);
  if (op_owner != sort_owner)
    announce(combiner, op_owner, node);
  if (only_moves_values(terms, term))
    vec_push(combiner->pending_shared, term);
  combiner->broken |= combiner->budget->stopped != STOP_NONE;
  return node;
}

Node share_term(Combiner *combiner, Term term) {
  const Node node = egraph_node(combiner->egraph, term);
  if (node)
    return node;
  if (node_kind(combiner->terms, term) == NODE_EQUALITY)
    return share_application(combiner, term);
  return add_node(combiner, term, false);
}

Node share_application(Combiner *combiner, Term term) {
  for (uint32_t i = 0; i < term_arity(combiner->terms, term); i++)
    share_term(combiner, term_arg(combiner->terms, term, i));
  const Node node = egraph_node(combiner->egraph, term);
  if (!node)
    return add_node(combiner, term, true);
  if (!node_info(combiner->egraph, node)->arity)
    apply_node(combiner, node);
  return node;
}

void combiner_uninterpreted(Combiner *combiner, Term term) {
  share_application(combiner, term);
}

static bool joins_shared_terms(const Combiner *combiner, Term equality) {
  const Term *sides = term_args(combiner->terms, equality);
  const bool left = egraph_node(combiner->egraph, sides[0]);
  const bool right = egraph_node(combiner->egraph, sides[1]);
  if (left == right)
    return left;
  const Term other = sides[left];
  return term_is_value(combiner->terms, other) || term_is_constant(combiner->terms, other);
}

void share_loose_equalities(Combiner *combiner) {
  IdVec *loose = &combiner->loose_equalities;
  if (egraph_count(combiner->egraph) == NODE_FALSE + 1)
    return;
  uint32_t kept = 0;
  for (uint32_t i = 0; i < loose->size; i++) {
    const Term equality = loose->data[i];
    if (joins_shared_terms(combiner, equality))
      share_term(combiner, equality);
    else
      loose->data[kept++] = equality;
  }
  loose->size = kept;
}

Lit own_literal(Combiner *combiner, Term formula) {
  const Node node = combiner_node(combiner, formula);
  const Lit lit = node_info(combiner->egraph, node)->lit;
  return lit ? lit : combiner_literal(combiner, formula);
}

Lit combiner_equality(Combiner *combiner, Node a, Node b) {
  Terms *terms = combiner->terms;
  const Term left = node_term(combiner->egraph, a);
  const Term right = node_term(combiner->egraph, b);
  if (a == b)
    return LIT_TRUE;
  if (term_is_value(terms, left) && term_is_value(terms, right))
    return LIT_FALSE;
  if (term_sort(terms, left) == SORT_BOOL) {
    const Term same = term_eq(terms, left, right);
    return combiner->inferences.keeps_clauses ? own_literal(combiner, same)
                                              : combiner_literal(combiner, same);
  }
  const Node equality = combiner_node(combiner, term_plain_eq(terms, left, right));
  return node_info(combiner->egraph, equality)->lit;
}

const IdVec *combiner_sort_nodes(Combiner *combiner, Sort sort) {
  return &sort_state(combiner, sort)->nodes;
}

const IdVec *combiner_sorts(const Combiner *combiner) {
  return &combiner->sorts;
}

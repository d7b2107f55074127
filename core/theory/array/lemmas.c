/* Lemmas for paths in the graph of arrays.
 *
 * A lemma for a whole path needs no new terms, but holds only while the same classes meet in the
 * same way, and there can be exponentially many ways. So a path is cut, by a new select on each
 * side, wherever it relies on an equality that the search has decided. Congruence joins the pieces.
 */
#include "combine/bounds.h"
#include "theory/array/internal.h"

Node select_node(ArrayTheory *arrays, Node array, Node index) {
  const Egraph *egraph = arrays->egraph;
  if (node_op(egraph, array) == OP_CONST_ARRAY)
    return node_arg(egraph, array, 0);
  const Sort cell = sort_info(arrays->terms, node_sort(egraph, array))->cell;
  const Term args[] = {node_term(egraph, array), node_term(egraph, index)};
  return combiner_node(arrays->combiner, term_make(arrays->terms, OP_SELECT, cell, 0, 2, args));
}

/* Fills `path` with the stores on a shortest way from one array to another that avoids `key`, and
 * returns how many vertices it saw. There is such a way. */
static uint32_t find_path(ArrayTheory *arrays, Node from, Node to, Term key, IdVec *path) {
  const Egraph *egraph = arrays->egraph;
  const uint32_t stamp = ++arrays->stamp;
  const uint32_t start = vertex_of(arrays, from);
  const uint32_t goal = vertex_of(arrays, to);
  vec_clear(*path);
  vec_push(*path, goal);
  vertex_at(arrays, goal)->stamp = stamp;
  for (uint32_t head = 0; vertex_at(arrays, start)->stamp != stamp; head++) {
    assert(head < path->size);
    const uint32_t here = path->data[head];
    for (uint32_t i = vertex_at(arrays, here)->incidences; i; i = arrays->incidences.data[i].next) {
      const Node store = arrays->incidences.data[i].node;
      if (node_op(egraph, store) != OP_STORE ||
          candidate_key(arrays->combiner, node_arg(egraph, store, 1)) == key)
        continue;
      Vertex *there = vertex_at(arrays, across(arrays, store, here));
      if (there->stamp != stamp) {
        there->stamp = stamp;
        there->arrival = store;
        vec_push(*path, across(arrays, store, here));
      }
    }
  }
  const uint32_t seen = path->size;
  vec_clear(*path);
  for (uint32_t here = start; here != goal; here = across(arrays, vec_top(*path), here))
    vec_push(*path, vertex_at(arrays, here)->arrival);
  return seen;
}

/* The end of a store that is in the class of `array`, and the other. */
static Node near_end(const Egraph *egraph, Node store, Node array) {
  return nodes_equal(egraph, store, array) ? store : node_arg(egraph, store, 0);
}

static Node far_end(const Egraph *egraph, Node store, Node array) {
  return nodes_equal(egraph, store, array) ? node_arg(egraph, store, 0) : store;
}

/* Adds to the clause the negated reasons why two nodes are in one class. */
static void add_premise(ArrayTheory *arrays, Node a, Node b, IdVec *clause) {
  const uint32_t first = clause->size;
  egraph_explain(arrays->egraph, a, b, clause);
  for (uint32_t i = first; i < clause->size; i++)
    clause->data[i] = lit_not(clause->data[i]);
}

/* The same, unless the path is to be cut here because a decision is among those reasons. */
static bool add_given_premise(ArrayTheory *arrays, Node a, Node b, IdVec *clause) {
  const Sat *sat = combiner_sat(arrays->combiner);
  const uint32_t first = clause->size;
  add_premise(arrays, a, b, clause);
  for (uint32_t i = first; arrays->terms->options->array_cut_paths && i < clause->size; i++) {
    if (sat_level_of(sat, clause->data[i]) > combiner_given_level(arrays->combiner)) {
      clause->size = first;
      return false;
    }
  }
  return true;
}

/* Indices such as x + 1 and x + 2 need no atom. */
static Lit index_equality(ArrayTheory *arrays, Node a, Node b) {
  if (term_eq(arrays->terms, node_term(arrays->egraph, a), node_term(arrays->egraph, b)) ==
      TERM_FALSE)
    return LIT_FALSE;
  return combiner_equality(arrays->combiner, a, b);
}

static void add_unless_satisfied(ArrayTheory *arrays, Rule rule, const IdVec *clause) {
  vec_each (lit, *clause)
    if (sat_value(combiner_sat(arrays->combiner), *lit) > 0)
      return;
  add_clause(arrays->combiner, rule, clause->data, clause->size);
}

/* Ends a clause with the equality of two cells, adds it, and leaves it empty. */
static void conclude(ArrayTheory *arrays, Rule rule, Node a, Node b, IdVec *clause) {
  const Lit equal = combiner_equality(arrays->combiner, a, b);
  vec_push(*clause, equal);
  add_unless_satisfied(arrays, rule, clause);
  vec_clear(*clause);
}

/* The lemma for a path, as far as it has been followed. */
typedef struct PathLemma {
  Node index;
  Node array; /* where it has come to */
  Node cell;  /* what the current piece began with */
  IdVec clause;
} PathLemma;

/* Moves on to another node of the same class. */
static void change_array(ArrayTheory *arrays, PathLemma *lemma, Node next) {
  if (!add_given_premise(arrays, lemma->array, next, &lemma->clause)) {
    const Node cell = select_node(arrays, lemma->array, lemma->index);
    conclude(arrays, RULE_ARRAY_READ, lemma->cell, cell, &lemma->clause);
    lemma->cell = select_node(arrays, next, lemma->index);
    /* A constant array's cell is no select, so congruence would not join the pieces. */
    if (node_op(arrays->egraph, next) == OP_CONST_ARRAY ||
        node_op(arrays->egraph, lemma->array) == OP_CONST_ARRAY) {
      add_premise(arrays, lemma->array, next, &lemma->clause);
      lemma->cell = cell;
    }
  }
  lemma->array = next;
}

static uint32_t refute_clash(ArrayTheory *arrays, Clash clash, IdVec *path) {
  const Egraph *egraph = arrays->egraph;
  if (node_op(egraph, clash.first) == OP_CONST_ARRAY || node_op(egraph, clash.second) == OP_SELECT)
    SWAP(Node, clash.first, clash.second);
  const bool indexed = node_op(egraph, clash.first) != OP_CONST_ARRAY;
  PathLemma lemma = {
      .index = indexed ? node_arg(egraph, clash.first, 1) : clash.index,
      .array = read_array(egraph, clash.first),
      .cell = read_cell(egraph, clash.first),
  };
  const Node goal = read_array(egraph, clash.second);
  const Term key = candidate_key(arrays->combiner, lemma.index);
  const uint32_t work = find_path(arrays, lemma.array, goal, key, path);
  vec_each (store, *path) {
    if (budget_spend(combiner_budget(arrays->combiner), 8)) {
      vec_free(lemma.clause);
      return work;
    }
    change_array(arrays, &lemma, near_end(egraph, *store, lemma.array));
    const Lit overwritten = index_equality(arrays, lemma.index, node_arg(egraph, *store, 1));
    vec_push(lemma.clause, overwritten);
    lemma.array = far_end(egraph, *store, lemma.array);
  }
  change_array(arrays, &lemma, goal);
  if (node_op(egraph, clash.second) != OP_CONST_ARRAY) {
    const Lit same =
        combiner_equality(arrays->combiner, lemma.index, node_arg(egraph, clash.second, 1));
    vec_push(lemma.clause, lit_not(same));
  }
  conclude(arrays, RULE_ARRAY_READ, lemma.cell, read_cell(egraph, clash.second), &lemma.clause);
  vec_free(lemma.clause);
  return work;
}

void refute_clashes(ArrayTheory *arrays) {
  IdVec path = {0};
  uint64_t work = 0;
  vec_each (clash, arrays->clashes) {
    const uint32_t seen = refute_clash(arrays, *clash, &path);
    work += seen;
    if (budget_spend(combiner_budget(arrays->combiner), seen) ||
        work > (uint64_t)arrays->terms->options->array_path_work * arrays->incidences.size)
      break;
  }
  vec_free(path);
}

bool has_plain_values(const Terms *terms, Sort sort) {
  IdVec parts = {0};
  domain_parts(terms, sort, &parts);
  bool plain = true;
  vec_each (part, parts)
    plain &= sort_kind(terms, *part) != KIND_DECLARED && !sort_info(terms, *part)->index;
  vec_free(parts);
  return plain;
}

/* The values if they are plain, and otherwise witnesses that differ unless the sort is smaller. */
void list_indices(ArrayTheory *arrays, Sort sort, uint32_t count, IdVec *indices) {
  Terms *terms = arrays->terms;
  Domains *domains = combiner_domains(arrays->combiner);
  const bool plain = has_plain_values(terms, sort);
  const Term origin = domain_value(domains, sort, 0);
  for (uint32_t i = 0; i < count; i++)
    vec_push(*indices, plain ? domain_value(domains, sort, i)
                             : term_witness(terms, origin, WITNESS_NUMBERED + i, sort));
  if (plain || count < 2)
    return;
  IdVec clause = {0};
  bounds_fewer_than(arrays->combiner, sort, count, &clause);
  const Lit different =
      combiner_literal(arrays->combiner, term_distinct(terms, indices->data, count));
  vec_push(clause, different);
  add_unless_satisfied(arrays, RULE_ARRAY_INDICES, &clause);
  vec_free(clause);
}

/* Two constant arrays a few stores apart have the same cell, unless those stores cover every index.
 * Where they could, each index gets a read, and the regions decide. */
static void reconcile(ArrayTheory *arrays, Node first, Node second) {
  const Egraph *egraph = arrays->egraph;
  const SortInfo sort = *sort_info(arrays->terms, node_sort(egraph, first));
  const uint64_t index_count = domain_size(combiner_domains(arrays->combiner), sort.index);
  IdVec path = {0};
  IdVec scratch = {0};
  find_path(arrays, first, second, NO_TERM, &path);
  if (index_count > path.size) {
    Node array = first;
    vec_each (store, path) {
      add_premise(arrays, array, near_end(egraph, *store, array), &scratch);
      array = far_end(egraph, *store, array);
    }
    add_premise(arrays, array, second, &scratch);
    bounds_fewer_than(arrays->combiner, sort.index, (uint64_t)path.size + 1, &scratch);
    conclude(arrays, RULE_ARRAY_CONSTANT, read_cell(egraph, first), read_cell(egraph, second),
             &scratch);
  } else {
    list_indices(arrays, sort.index, (uint32_t)index_count, &scratch);
    vec_each (index, scratch) {
      const Term args[] = {node_term(egraph, first), *index};
      combiner_node(arrays->combiner, term_make(arrays->terms, OP_SELECT, sort.cell, 0, 2, args));
    }
  }
  vec_free(path);
  vec_free(scratch);
}

void reconcile_constants(ArrayTheory *arrays) {
  const Egraph *egraph = arrays->egraph;
  const uint32_t count = arrays->operations.size;
  for (uint32_t i = 0; i < count; i++) {
    const Node node = arrays->operations.data[i];
    if (node_op(egraph, node) != OP_CONST_ARRAY)
      continue;
    const uint32_t component = vertex_at(arrays, vertex_of(arrays, node))->component;
    const Node first = arrays->components.data[component - 1].constant;
    if (reads_disagree(arrays, node, first))
      reconcile(arrays, first, node);
  }
}

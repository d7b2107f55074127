/* Propagation: a new edge joins what leads to it with what it leads to. Both searches are short,
 * and the final check finds what they miss. */
#include "theory/order/internal.h"

enum { FORWARDS, BACKWARDS };
enum { WORK_LIMIT = 1 << 13 };

static uint32_t vertex_of(Paths *paths, uint32_t order, Node node) {
  if (!map_get(&paths->vertex_of, map_pair(order, node))) {
    vec_push(paths->vertices, (Vertex){0});
    map_put(&paths->vertex_of, map_pair(order, node), paths->vertices.size);
  }
  return map_get(&paths->vertex_of, map_pair(order, node)) - 1;
}

void paths_add_atom(OrderTheory *orders, uint32_t order, Node node) {
  Paths *paths = &orders->paths;
  Atom atom = {.lit = node_info(orders->egraph, node)->lit};
  atom.linear = node_op(orders->egraph, node) == OP_LINEAR_ORDER;
  atom.low = vertex_of(paths, order, node_arg(orders->egraph, node, 0));
  atom.high = vertex_of(paths, order, node_arg(orders->egraph, node, 1));
  vec_push(paths->vertices.data[atom.low].atoms, paths->atoms.size);
  if (atom.linear)
    vec_push(paths->vertices.data[atom.high].atoms, paths->atoms.size);
  ids_set(&paths->atom_of_var, lit_var(atom.lit), paths->atoms.size);
  vec_push(paths->atoms, atom);
  combiner_watch(orders->combiner, THEORY_ORDER, lit_var(atom.lit));
}

static Atom *atom_of(const Paths *paths, Lit lit) {
  return &paths->atoms.data[paths->atom_of_var.data[lit_var(lit)]];
}

/* What a literal says, if it says that one term is below another. */
static Edge edge_of(const Atom *atom, Lit lit) {
  if (lit == atom->lit)
    return (Edge){.from = atom->low, .to = atom->high, .lit = lit};
  return (Edge){.from = atom->high, .to = atom->low, .lit = lit, .strict = true};
}

void paths_assign(void *theory, Lit lit) {
  Paths *paths = &((OrderTheory *)theory)->paths;
  Atom *atom = atom_of(paths, lit);
  const bool implied = atom->implied;
  atom->implied = false;
  if (implied || (lit != atom->lit && !atom->linear))
    return;
  const Edge edge = edge_of(atom, lit);
  vec_push(paths->vertices.data[edge.from].edges[FORWARDS], paths->edges.size);
  vec_push(paths->vertices.data[edge.to].edges[BACKWARDS], paths->edges.size);
  vec_push(paths->edges, edge);
}

static void reach(Paths *paths, int direction, uint32_t number, bool strict) {
  Vertex *vertex = &paths->vertices.data[number];
  if (vertex->seen[direction] != paths->searches) {
    vertex->seen[direction] = paths->searches;
    vertex->strict[direction] = false;
    vec_push(paths->found[direction], number);
  }
  vertex->strict[direction] |= strict;
}

static uint32_t search(Paths *paths, int direction, uint32_t start, uint32_t limit) {
  IdVec *found = &paths->found[direction];
  uint32_t work = 0;
  vec_clear(*found);
  reach(paths, direction, start, false);
  for (uint32_t i = 0; i < found->size && found->size < limit; i++) {
    const Vertex *vertex = &paths->vertices.data[found->data[i]];
    if (work + vertex->edges[direction].size > WORK_LIMIT)
      break;
    work += vertex->edges[direction].size;
    vec_each (number, vertex->edges[direction]) {
      const Edge *edge = &paths->edges.data[*number];
      reach(paths, direction, direction == FORWARDS ? edge->to : edge->from,
            vertex->strict[direction] || edge->strict);
    }
  }
  return work;
}

static void conclude(OrderTheory *orders, Atom *atom, Lit lit) {
  const uint32_t edges = orders->paths.edges.size;
  if (!sat_value(orders->sat, lit)) {
    atom->implied = true;
    combiner_imply(orders->combiner, THEORY_ORDER, RULE_ORDER_TRANSITIVITY, lit, edges);
  } else if (sat_value(orders->sat, lit) < 0 && !sat_in_conflict(orders->sat)) {
    IdVec reasons = {0};
    vec_push(reasons, lit_not(lit));
    paths_explain(orders, lit, edges, &reasons);
    add_conflict(orders->combiner, RULE_ORDER_PATH, reasons.data,
                 ids_sort_unique(reasons.data, reasons.size));
    vec_free(reasons);
  }
}

static void follow_edge(OrderTheory *orders, Edge edge) {
  Paths *paths = &orders->paths;
  paths->searches++;
  const uint32_t limit = orders->terms->options->order_propagate_vertices;
  const uint32_t searched =
      search(paths, FORWARDS, edge.to, limit) + search(paths, BACKWARDS, edge.from, limit);
  uint32_t work = 0;
  vec_each (start, paths->found[BACKWARDS]) {
    const Vertex *below = &paths->vertices.data[*start];
    if (work + below->atoms.size > WORK_LIMIT)
      continue;
    work += below->atoms.size;
    vec_each (number, below->atoms) {
      Atom *atom = &paths->atoms.data[*number];
      const Vertex *above = &paths->vertices.data[atom->low == *start ? atom->high : atom->low];
      if (above->seen[FORWARDS] != paths->searches || sat_in_conflict(orders->sat))
        continue;
      if (atom->low == *start)
        conclude(orders, atom, atom->lit);
      else if (edge.strict || below->strict[BACKWARDS] || above->strict[FORWARDS])
        conclude(orders, atom, lit_not(atom->lit));
    }
  }
  budget_spend(combiner_budget(orders->combiner), 1 + (searched + work) / 4);
}

void paths_propagate(void *theory) {
  OrderTheory *orders = theory;
  Paths *paths = &orders->paths;
  while (paths->head < paths->edges.size && !sat_in_conflict(orders->sat) &&
         !combiner_budget(orders->combiner)->stopped)
    follow_edge(orders, paths->edges.data[paths->head++]);
}

typedef struct Visit {
  uint32_t vertex;
  bool lacks_strict; /* the path has yet to take a strict edge */
  Lit lit;           /* of the edge that led here */
  uint32_t previous;
} Visit;

/* A shortest path over the first `tag` edges. */
void paths_explain(void *theory, Lit lit, uint32_t tag, IdVec *reasons) {
  const Paths *paths = &((OrderTheory *)theory)->paths;
  const Edge goal = edge_of(atom_of(paths, lit), lit);
  VEC(Visit) visits = {0};
  Map seen = {0};
  vec_push(visits, (Visit){.vertex = goal.from, .lacks_strict = goal.strict});
  uint32_t at = 0;
  for (; visits.data[at].vertex != goal.to || visits.data[at].lacks_strict; at++) {
    const Visit visit = visits.data[at];
    vec_each (number, paths->vertices.data[visit.vertex].edges[FORWARDS]) {
      const Edge *edge = &paths->edges.data[*number];
      const bool lacks_strict = visit.lacks_strict && !edge->strict;
      if (*number < tag && map_add(&seen, map_pair(edge->to, lacks_strict)))
        vec_push(visits, (Visit){edge->to, lacks_strict, edge->lit, at});
    }
    assert(at + 1 < visits.size);
  }
  for (; at; at = visits.data[at].previous)
    vec_push(*reasons, visits.data[at].lit);
  vec_free(visits);
  map_free(&seen);
}

void paths_push_level(void *theory) {
  Paths *paths = &((OrderTheory *)theory)->paths;
  vec_push(paths->levels, paths->edges.size);
}

void paths_backtrack(void *theory, uint32_t level) {
  Paths *paths = &((OrderTheory *)theory)->paths;
  while (paths->edges.size > paths->levels.data[level]) {
    const Edge edge = vec_pop(paths->edges);
    paths->vertices.data[edge.from].edges[FORWARDS].size--;
    paths->vertices.data[edge.to].edges[BACKWARDS].size--;
  }
  paths->levels.size = level;
  paths->head = MIN(paths->head, paths->edges.size);
}

void paths_free(Paths *paths) {
  vec_each (vertex, paths->vertices) {
    vec_free(vertex->edges[FORWARDS]);
    vec_free(vertex->edges[BACKWARDS]);
    vec_free(vertex->atoms);
  }
  vec_free(paths->vertices);
  map_free(&paths->vertex_of);
  vec_free(paths->atoms);
  vec_free(paths->atom_of_var);
  vec_free(paths->edges);
  vec_free(paths->levels);
  vec_free(paths->found[FORWARDS]);
  vec_free(paths->found[BACKWARDS]);
}

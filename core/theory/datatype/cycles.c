/* No value contains itself: a depth-first search through the fields of each class's constructor. */
#include "theory/datatype/internal.h"

enum { UNSEEN, OPEN, CLOSED };

typedef struct Step {
  Node label;
  uint32_t next; /* the field after the one that was followed */
} Step;

typedef struct Search {
  VEC(Step) path;
  uint8_t *states; /* by root */
} Search;

/* The last step's field leads back to the class of an earlier step. */
static void report_cycle(DatatypeTheory *datatypes, const Search *search) {
  Egraph *egraph = datatypes->egraph;
  const Step *path = search->path.data;
  uint32_t last = search->path.size - 1;
  const Node again = node_arg(egraph, path[last].label, path[last].next - 1);
  IdVec reasons = {0};
  egraph_explain(egraph, again, node_label(egraph, again), &reasons);
  for (; !nodes_equal(egraph, path[last].label, again); last--) {
    const Node field = node_arg(egraph, path[last - 1].label, path[last - 1].next - 1);
    egraph_explain(egraph, field, path[last].label, &reasons);
  }
  add_conflict(datatypes->combiner, RULE_DATATYPE_CYCLE, reasons.data, reasons.size);
  vec_free(reasons);
}

static void enter(const Egraph *egraph, Search *search, Node node) {
  const Node root = node_root(egraph, node);
  if (search->states[root] != UNSEEN || !node_label(egraph, root))
    return;
  search->states[root] = OPEN;
  vec_push(search->path, (Step){node_label(egraph, root), 0});
}

static bool finds_cycle(const Egraph *egraph, Search *search) {
  while (search->path.size) {
    Step *step = &vec_top(search->path);
    if (step->next == node_info(egraph, step->label)->arity) {
      search->states[node_root(egraph, step->label)] = CLOSED;
      search->path.size--;
      continue;
    }
    const Node field = node_arg(egraph, step->label, step->next++);
    if (search->states[node_root(egraph, field)] == OPEN)
      return true;
    enter(egraph, search, field);
  }
  return false;
}

void refute_cycles(DatatypeTheory *datatypes) {
  Search search = {.states = memory_zeroed(egraph_count(datatypes->egraph), 1)};
  vec_each (node, datatypes->nodes) {
    enter(datatypes->egraph, &search, *node);
    if (finds_cycle(datatypes->egraph, &search)) {
      report_cycle(datatypes, &search);
      break;
    }
  }
  vec_free(search.path);
  free(search.states);
}

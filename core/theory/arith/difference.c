/* Difference logic. Where most atoms compare x - y or x with a number, and many pairs are compared,
 * their bounds also become the edges of a graph (distances.h). Its paths imply every atom that
 * follows from them. While all bounds in force are edges, the simplex does not run: it gets a
 * solution from the graph in the final check.
 */
#include "theory/arith/internal.h"

enum {
  ORIGIN = 0,                /* the vertex whose value is zero */
  DELTAS = 4 * VERTEX_LIMIT, /* to a unit: more than the strict edges of any path add up to */
  DENOMINATOR_LIMIT = 1 << 20,
  UPDATE_LIMIT = 1 << 23,
};

static bool has_ends(const Simplex *simplex, ArithVar var) {
  return !simplex_is_slack(simplex, var) || simplex_is_difference(simplex, var);
}

/* False if the number is too large or too fine. */
static bool to_distance(const DifferenceGraph *graph, const Delta *value, Distance *distance) {
  const Rational *real = &value->real;
  const Rational *deltas = &value->infinitesimal;
  if (rational_is_big(real) || deltas->excess || deltas->numerator < -1 || deltas->numerator > 1 ||
      (real->excess && graph->denominator % (real->excess + 1)))
    return false;
  const int64_t parts = real->excess ? graph->denominator / (real->excess + 1) : graph->denominator;
  if (__builtin_mul_overflow(real->numerator, parts * DELTAS, distance) ||
      *distance <= DELTAS - WEIGHT_LIMIT || *distance >= WEIGHT_LIMIT - DELTAS)
    return false;
  *distance += deltas->numerator;
  return true;
}

/* The result owns no memory. */
static Delta from_distance(const DifferenceGraph *graph, Distance distance) {
  const int64_t deltas = ((distance + DELTAS / 2) & (DELTAS - 1)) - DELTAS / 2;
  Delta value = {rational_small((distance - deltas) / DELTAS), rational_small(deltas)};
  const Rational denominator = rational_small(graph->denominator);
  if (graph->denominator > 1)
    rational_div(&value.real, &value.real, &denominator);
  return value;
}

/* Raises the common denominator for an atom, unless that would make it too large. */
static bool admit_threshold(Rational *denominator, const Atom *atom) {
  Rational multiple = RATIONAL_ZERO;
  rational_denominator(&multiple, &atom->threshold.real);
  rational_lcm(&multiple, &multiple, denominator);
  const bool fits = !rational_is_big(&multiple) && multiple.numerator <= DENOMINATOR_LIMIT;
  if (fits)
    *denominator = multiple;
  rational_free(&multiple);
  return fits;
}

/* With few pairs the simplex is sparse and quick, and most paths concern no atom. */
void difference_graph_consider(Arith *arith) {
  DifferenceGraph *graph = &arith->graph;
  const Simplex *simplex = &arith->simplex;
  const Options *options = arith->options;
  const bool hard = sat_is_hard(arith->sat, HARD);
  if (!options->arith_difference || graph->state != GRAPH_UNBUILT ||
      (!hard && arith->atoms.size < options->arith_difference_atoms))
    return;
  uint64_t vertices = 1;
  uint64_t pairs = 0;
  for (ArithVar var = 1; var < simplex->variables.size; var++) {
    vertices += !simplex_is_slack(simplex, var);
    pairs += simplex_is_difference(simplex, var);
  }
  if (vertices > VERTEX_LIMIT || pairs < options->arith_difference_density * vertices)
    return;
  Rational denominator = RATIONAL_ONE;
  uint64_t fitting = 0;
  for (AtomId id = 1; id < arith->atoms.size; id++) {
    const Atom *atom = &arith->atoms.data[id];
    fitting += has_ends(simplex, atom->var) && admit_threshold(&denominator, atom);
  }
  if (100 * fitting <
      (uint64_t)(hard ? options->arith_difference_share : 100) * (arith->atoms.size - 1))
    return;
  *graph = (DifferenceGraph){.state = GRAPH_IN_USE,
                             .vertices = ORIGIN + 1,
                             .denominator = denominator.numerator,
                             .atoms = 1,
                             .head = 1};
  TRACE(options, ARITH, "difference graph of %u vertices", (uint32_t)vertices);
  vec_cover(graph->pairs, 1);
  distances_cover(&graph->distances, (uint32_t)vertices);
}

/* False if they would pass VERTEX_LIMIT. */
static bool add_new_variables(Arith *arith) {
  DifferenceGraph *graph = &arith->graph;
  const Simplex *simplex = &arith->simplex;
  for (ArithVar var = graph->pairs.size; var < simplex->variables.size; var++) {
    const Linear *definition = &simplex_variable(simplex, var)->definition;
    VertexPair pair = {.least = UNREACHABLE, .greatest = -UNREACHABLE};
    if (!simplex_is_slack(simplex, var)) {
      if (graph->vertices == VERTEX_LIMIT)
        return false;
      pair.plus = (uint16_t)graph->vertices++;
      distances_cover(&graph->distances, graph->vertices);
    } else if (simplex_is_difference(simplex, var)) {
      pair.plus = graph->pairs.data[definition->monomials.data[0].leaf].plus;
      pair.minus = graph->pairs.data[definition->monomials.data[1].leaf].plus;
    }
    vec_push(graph->pairs, pair);
    if (pair.plus != pair.minus) {
      distances_route(&graph->distances, pair.plus, pair.minus)->label = var << 1 | UPPER;
      distances_route(&graph->distances, pair.minus, pair.plus)->label = var << 1 | LOWER;
    }
  }
  return true;
}

static void add_new_atoms(Arith *arith) {
  DifferenceGraph *graph = &arith->graph;
  for (; graph->atoms < arith->atoms.size; graph->atoms++) {
    const Atom *atom = &arith->atoms.data[graph->atoms];
    VertexPair *pair = &graph->pairs.data[atom->var];
    Distance threshold = 0;
    if (to_distance(graph, &atom->threshold, &threshold)) {
      pair->least = MIN(pair->least, threshold);
      pair->greatest = MAX(pair->greatest, threshold);
    }
  }
}

void difference_graph_explain(Arith *arith, uint32_t update, Distance surplus, IdVec *reasons) {
  IdVec *bounds = &arith->graph.path;
  vec_clear(*bounds);
  combiner_count(arith->combiner, COUNTER_ARITH_PATH);
  distances_explain(&arith->graph.distances, update, surplus, arith->simplex.permanent, bounds);
  vec_each (bound, *bounds)
    arith_explain_bound(arith, *bound, reasons);
}

static void report_cycle(Arith *arith, BoundId bound, const Route *back, Distance weight) {
  vec_clear(arith->reasons);
  arith_explain_bound(arith, bound, &arith->reasons);
  difference_graph_explain(arith, back->latest, -weight - back->distance - 1, &arith->reasons);
  add_conflict(arith->combiner, RULE_ARITH_CYCLE, arith->reasons.data, arith->reasons.size);
}

static void imply_by_update(Arith *arith, uint32_t id) {
  const DifferenceGraph *graph = &arith->graph;
  const Update *update = &graph->distances.updates.data[id];
  const Route *route = distances_route(&graph->distances, update->from, update->to);
  const Implication why = {.var = route->label >> 1, .update = id, .side = route->label & 1};
  const Distance sign = why.side == UPPER ? 1 : -1;
  const Distance now = sign * route->distance;
  const Distance before = sign * update->before;
  const VertexPair *pair = &graph->pairs.data[why.var];
  const bool passes_threshold =
      (MIN(now, before) <= pair->greatest) & (MAX(now, before) >= pair->least);
  if (!passes_threshold || !arith->open_atoms.data[why.var])
    return;
  const Delta bound = from_distance(graph, now);
  const Delta weaker = from_distance(graph, before);
  arith_imply_atoms(arith, why, &bound, update->before == UNREACHABLE ? NULL : &weaker);
}

static void add_edge(Arith *arith, BoundId id) {
  DifferenceGraph *graph = &arith->graph;
  Distances *distances = &graph->distances;
  const Bound *bound = &arith->simplex.bounds.data[id];
  VertexPair ends = graph->pairs.data[bound->var];
  Distance weight = 0;
  if (ends.plus == ends.minus || !to_distance(graph, &bound->value, &weight)) {
    graph->first_non_edge = graph->first_non_edge ? graph->first_non_edge : id;
    return;
  }
  if (bound->side == LOWER) {
    SWAP(uint16_t, ends.plus, ends.minus);
    weight = -weight;
  }
  const uint32_t before = distances->updates.size;
  if (!distances_add(distances, ends.plus, ends.minus, weight, id)) {
    report_cycle(arith, id, distances_route(distances, ends.minus, ends.plus), weight);
    graph->head = id;
    return;
  }
  budget_spend(arith->simplex.budget, (distances->updates.size - before) / 8);
  vec_each (update, distances->labelled)
    imply_by_update(arith, *update);
}

void difference_graph_propagate(Arith *arith) {
  DifferenceGraph *graph = &arith->graph;
  if (graph->state != GRAPH_IN_USE)
    return;
  if (add_new_variables(arith))
    add_new_atoms(arith);
  else
    graph->state = GRAPH_RETIRED;
  while (graph->state == GRAPH_IN_USE && graph->head < arith->simplex.bounds.size &&
         !sat_in_conflict(arith->sat) && !arith->simplex.budget->stopped) {
    add_edge(arith, graph->head++);
    if (graph->distances.updates.size > UPDATE_LIMIT)
      graph->state = GRAPH_RETIRED;
  }
}

void difference_graph_backtrack(DifferenceGraph *graph, BoundId size) {
  distances_backtrack(&graph->distances, size);
  graph->head = MIN(graph->head, size);
  if (graph->first_non_edge >= size)
    graph->first_non_edge = 0;
}

/* Starts from the simplex's values, so that what was spread apart stays so. */
void difference_graph_solve(Arith *arith) {
  const DifferenceGraph *graph = &arith->graph;
  Simplex *simplex = &arith->simplex;
  Distance *values = memory_zeroed(graph->distances.count, sizeof *values);
  for (ArithVar var = 1; var < graph->pairs.size; var++) {
    Distance value = 0;
    if (!simplex_is_slack(simplex, var) && to_distance(graph, simplex_value(simplex, var), &value))
      values[graph->pairs.data[var].plus] = value;
  }
  distances_satisfy(&graph->distances, values);
  for (ArithVar var = 1; var < graph->pairs.size; var++) {
    if (simplex_is_slack(simplex, var))
      continue;
    const Distance value = values[graph->pairs.data[var].plus] - values[ORIGIN];
    Delta change = from_distance(graph, value);
    delta_sub(&change, &change, simplex_value(simplex, var));
    if (delta_sign(&change))
      simplex_shift(simplex, var, &change);
    delta_free(&change);
  }
  free(values);
}

void difference_graph_free(DifferenceGraph *graph) {
  distances_free(&graph->distances);
  vec_free(graph->pairs);
  vec_free(graph->path);
}

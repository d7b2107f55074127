/* The regions for all keys at once, in time linear in the graph plus the lengths of its cycles.
 *
 * A walk of the spanning forest keeps the current region of each key: crossing an edge opens a new
 * one for that edge's key, and coming back restores the old. An edge outside the forest then
 * unites, for each other key on the cycle that it closes, the regions at its two ends.
 */
#include "theory/array/internal.h"

static Term index_key(const ArrayTheory *arrays, Node operation) {
  return candidate_key(arrays->combiner, node_arg(arrays->egraph, operation, 1));
}

static void add_incidence(ArrayTheory *arrays, Node array, Node node) {
  Vertex *vertex = vertex_at(arrays, vertex_of(arrays, array));
  vec_push(arrays->incidences, (Incidence){node, vertex->incidences});
  vertex->incidences = arrays->incidences.size - 1;
}

static void build_graph(ArrayTheory *arrays) {
  const Egraph *egraph = arrays->egraph;
  vec_cover(arrays->vertex_of, egraph_count(egraph));
  vec_clear(arrays->vertices);
  vec_cover(arrays->vertices, 1);
  vec_clear(arrays->incidences);
  vec_cover(arrays->incidences, 1);
  vec_each (array, arrays->arrays) {
    if (!node_is_root(egraph, *array))
      continue;
    arrays->vertex_of.data[*array] = arrays->vertices.size;
    vec_push(arrays->vertices, (Vertex){.root = *array});
  }
  for (uint32_t i = arrays->operations.size; i-- > 0;) {
    const Node node = arrays->operations.data[i];
    if (node_info(egraph, node)->redundant)
      continue;
    add_incidence(arrays, read_array(egraph, node), node);
    if (node_op(egraph, node) == OP_STORE && !nodes_equal(egraph, node, node_arg(egraph, node, 0)))
      add_incidence(arrays, node_arg(egraph, node, 0), node);
  }
}

static uint32_t new_region(ArrayTheory *arrays, Node index) {
  vec_push(arrays->regions, (Region){.leader = arrays->regions.size, .index = index});
  return arrays->regions.size - 1;
}

static uint32_t leader_of(ArrayTheory *arrays, uint32_t region) {
  Region *regions = arrays->regions.data;
  while (regions[region].leader != region)
    region = regions[region].leader = regions[regions[region].leader].leader;
  return region;
}

Node region_read(ArrayTheory *arrays, uint32_t region) {
  return arrays->regions.data[leader_of(arrays, region)].read;
}

static void add_read(ArrayTheory *arrays, uint32_t region, Node read) {
  Region *leader = &arrays->regions.data[leader_of(arrays, region)];
  if (!leader->read)
    leader->read = read;
  else if (reads_disagree(arrays, read, leader->read))
    vec_push(arrays->clashes, (Clash){leader->read, read, leader->index});
}

/* Breadth first, so that cycles are short. Gives each key of the component its first region. */
static void span_component(ArrayTheory *arrays, uint32_t start, IdVec *queue, IdVec *chords) {
  const Egraph *egraph = arrays->egraph;
  const uint32_t id = arrays->components.size;
  Component *component = &vec_top(arrays->components);
  vec_clear(*queue);
  vec_push(*queue, start);
  vertex_at(arrays, start)->component = id;
  for (uint32_t head = 0; head < queue->size; head++) {
    const uint32_t here = queue->data[head];
    for (uint32_t i = vertex_at(arrays, here)->incidences; i; i = arrays->incidences.data[i].next) {
      const Node node = arrays->incidences.data[i].node;
      if (node_op(egraph, node) == OP_CONST_ARRAY) {
        component->constant = component->constant ? component->constant : node;
        continue;
      }
      if (!ids_get(&arrays->region_of_key, index_key(arrays, node)))
        ids_set(&arrays->region_of_key, index_key(arrays, node),
                new_region(arrays, node_arg(egraph, node, 1)));
      if (node_op(egraph, node) != OP_STORE || node == vertex_at(arrays, here)->edge)
        continue;
      Vertex *there = vertex_at(arrays, across(arrays, node, here));
      if (!there->component) {
        there->component = id;
        there->parent = here;
        there->depth = vertex_at(arrays, here)->depth + 1;
        there->edge = node;
        vec_push(*queue, across(arrays, node, here));
      } else if (vertex_of(arrays, node) == here) {
        vec_push(*chords, node);
      }
    }
  }
  component->end_region = arrays->regions.size;
}

static void read_everywhere(ArrayTheory *arrays, const Component *component, Node constant) {
  for (uint32_t region = component->first_region; region < component->end_region; region++) {
    const Term key = candidate_key(arrays->combiner, arrays->regions.data[region].index);
    add_read(arrays, arrays->region_of_key.data[key], constant);
  }
}

/* Records the reads at a vertex, and pushes its children. */
static void enter_vertex(ArrayTheory *arrays, uint32_t here, IdVec *stack) {
  const Egraph *egraph = arrays->egraph;
  Vertex *vertex = vertex_at(arrays, here);
  vec_push(arrays->order, here);
  if (vertex->edge) {
    uint32_t *current = &arrays->region_of_key.data[index_key(arrays, vertex->edge)];
    vertex->outer_region = *current;
    vertex->inner_region = *current = new_region(arrays, node_arg(egraph, vertex->edge, 1));
  }
  for (uint32_t i = vertex->incidences; i; i = arrays->incidences.data[i].next) {
    const Node node = arrays->incidences.data[i].node;
    if (node_op(egraph, node) == OP_CONST_ARRAY)
      read_everywhere(arrays, &vec_top(arrays->components), node);
    else if (vertex_of(arrays, read_array(egraph, node)) == here)
      add_read(arrays, arrays->region_of_key.data[index_key(arrays, node)], node);
    if (node_op(egraph, node) == OP_STORE && node != vertex->edge &&
        vertex_at(arrays, across(arrays, node, here))->edge == node)
      vec_push(*stack, across(arrays, node, here));
  }
}

static void walk_component(ArrayTheory *arrays, uint32_t start, IdVec *stack) {
  uint32_t open = 0; /* the deepest vertex whose region is current */
  vec_clear(*stack);
  vec_push(*stack, start);
  while (stack->size) {
    const uint32_t next = vec_pop(*stack);
    for (; open != vertex_at(arrays, next)->parent; open = vertex_at(arrays, open)->parent) {
      const Vertex *left = vertex_at(arrays, open);
      arrays->region_of_key.data[index_key(arrays, left->edge)] = left->outer_region;
    }
    enter_vertex(arrays, next, stack);
    open = next;
  }
}

static void unite_regions(ArrayTheory *arrays, uint32_t a, uint32_t b) {
  a = leader_of(arrays, a);
  b = leader_of(arrays, b);
  if (a == b)
    return;
  arrays->regions.data[b].leader = a;
  if (arrays->regions.data[b].read)
    add_read(arrays, a, arrays->regions.data[b].read);
}

/* An end's region for a key is inside the deepest edge with that key on its side of the cycle. If
 * its side has none, it is outside the highest such edge on the other side. */
static void close_cycle(ArrayTheory *arrays, Node chord, Map sides[2], Map *outside) {
  uint32_t ends[] = {vertex_of(arrays, chord),
                     vertex_of(arrays, node_arg(arrays->egraph, chord, 0))};
  IdVec keys = {0};
  while (ends[0] != ends[1]) {
    const int side = vertex_at(arrays, ends[0])->depth < vertex_at(arrays, ends[1])->depth;
    const Vertex *vertex = vertex_at(arrays, ends[side]);
    const Term key = index_key(arrays, vertex->edge);
    if (!map_get(outside, key))
      vec_push(keys, key);
    if (!map_get(&sides[side], key))
      map_put(&sides[side], key, vertex->inner_region);
    map_put(outside, key, vertex->outer_region);
    ends[side] = vertex->parent;
  }
  vec_each (key, keys) {
    const uint32_t first = map_get(&sides[0], *key);
    const uint32_t second = map_get(&sides[1], *key);
    if (*key != index_key(arrays, chord))
      unite_regions(arrays, first ? first : map_get(outside, *key),
                    second ? second : map_get(outside, *key));
  }
  budget_spend(combiner_budget(arrays->combiner), keys.size);
  vec_free(keys);
  map_clear(&sides[0]);
  map_clear(&sides[1]);
  map_clear(outside);
}

void find_regions(ArrayTheory *arrays) {
  build_graph(arrays);
  vec_clear(arrays->regions);
  vec_cover(arrays->regions, 1);
  vec_clear(arrays->components);
  vec_clear(arrays->order);
  vec_clear(arrays->clashes);
  IdVec scratch = {0};
  IdVec chords = {0};
  for (uint32_t start = 1; start < arrays->vertices.size; start++) {
    if (vertex_at(arrays, start)->component)
      continue;
    const uint32_t first_region = arrays->regions.size;
    vec_push(arrays->components,
             (Component){.first = arrays->order.size, .first_region = first_region});
    span_component(arrays, start, &scratch, &chords);
    walk_component(arrays, start, &scratch);
    Component *component = &vec_top(arrays->components);
    component->end = arrays->order.size;
    for (uint32_t region = first_region; region < component->end_region; region++)
      arrays->region_of_key
          .data[candidate_key(arrays->combiner, arrays->regions.data[region].index)] = 0;
  }
  Map maps[3] = {0};
  for (uint32_t i = 0; i < chords.size && !combiner_budget(arrays->combiner)->stopped; i++)
    close_cycle(arrays, chords.data[i], maps, &maps[2]);
  for (size_t i = 0; i < COUNT_OF(maps); i++)
    map_free(&maps[i]);
  vec_free(scratch);
  vec_free(chords);
}

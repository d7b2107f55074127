#include "theory/arith/distances.h"

void distances_free(Distances *distances) {
  free(distances->routes);
  vec_free(distances->edges);
  vec_free(distances->updates);
  vec_free(distances->labelled);
  vec_free(distances->targets);
  vec_free(distances->stack);
  *distances = (Distances){0};
}

/* An odd stride spreads a column over the cache. */
void distances_cover(Distances *distances, uint32_t count) {
  assert(count <= VERTEX_LIMIT);
  if (count > distances->stride) {
    const uint32_t stride = MAX(count, distances->stride + distances->stride / 2) | 1;
    Route *routes = memory_allocate((size_t)stride * stride, sizeof *routes);
    for (uint32_t from = 0; from < stride; from++) {
      for (uint32_t to = 0; to < stride; to++) {
        const bool known = from < distances->count && to < distances->count;
        routes[(size_t)from * stride + to] =
            known ? *distances_route(distances, from, to)
                  : (Route){.distance = from == to ? 0 : UNREACHABLE};
      }
    }
    free(distances->routes);
    distances->routes = routes;
    distances->stride = stride;
    vec_cover(distances->updates, 1);
    vec_reserve(distances->targets, stride);
  }
  distances->count = MAX(distances->count, count);
}

static void find_targets(Distances *distances, uint32_t from, uint32_t to, Distance weight) {
  const Route *old = distances_route(distances, from, 0);
  const Route *onward = distances_route(distances, to, 0);
  Reach *targets = distances->targets.data;
  uint32_t size = 0;
  for (uint32_t vertex = 0, count = distances->count; vertex < count; vertex++) {
    const Distance rest = onward[vertex].distance;
    targets[size] = (Reach){weight + rest, vertex};
    size += (rest != UNREACHABLE) & (weight + rest < old[vertex].distance);
  }
  distances->targets.size = size;
}

static void shorten_row(Distances *distances, uint32_t source, Distance approach) {
  Route *row = distances_route(distances, source, 0);
  vec_reserve(distances->updates, (size_t)distances->updates.size + distances->targets.size);
  Update *updates = distances->updates.data;
  uint32_t next = distances->updates.size;
  vec_each (target, distances->targets) {
    Route *route = &row[target->vertex];
    if (approach + target->distance >= route->distance)
      continue;
    updates[next] =
        (Update){route->distance, route->latest, (uint16_t)source, (uint16_t)target->vertex};
    if (route->label)
      vec_push(distances->labelled, next);
    route->distance = approach + target->distance;
    route->latest = next++;
  }
  distances->updates.size = next;
}

bool distances_add(Distances *distances, uint32_t from, uint32_t to, Distance weight,
                   uint32_t reason) {
  assert(-WEIGHT_LIMIT < weight && weight < WEIGHT_LIMIT);
  vec_clear(distances->labelled);
  if (distances_route(distances, from, to)->distance <= weight)
    return true;
  if (distances_route(distances, to, from)->distance + weight < 0)
    return false;
  vec_push(distances->edges, (Edge){reason, distances->updates.size, (uint16_t)from, (uint16_t)to});
  find_targets(distances, from, to, weight);
  const Route *row = distances->routes;
  const uint32_t stride = distances->stride;
  for (uint32_t source = 0, count = distances->count; source < count; source++, row += stride) {
    const Distance approach = row[from].distance;
    if (approach != UNREACHABLE && approach + weight < row[to].distance)
      shorten_row(distances, source, approach);
  }
  return true;
}

void distances_backtrack(Distances *distances, uint32_t reason) {
  uint32_t size = distances->updates.size;
  while (distances->edges.size && vec_top(distances->edges).reason >= reason)
    size = vec_pop(distances->edges).first_update;
  for (uint32_t i = distances->updates.size; i-- > size;) {
    const Update update = distances->updates.data[i];
    Route *route = distances_route(distances, update.from, update.to);
    route->distance = update.before;
    route->latest = update.previous;
  }
  distances->updates.size = size;
}

static const Edge *edge_of(const Distances *distances, uint32_t update) {
  const Edge *edge = distances->edges.data;
  for (uint32_t count = distances->edges.size; count > 1; count -= count / 2)
    if (edge[count / 2].first_update <= update)
      edge += count / 2;
  return edge;
}

/* Pushes the route's last update before `end`, or an older one that the surplus pays for. */
static void push_part(Distances *distances, uint32_t from, uint32_t to, uint32_t end,
                      Distance *surplus) {
  const Update *updates = distances->updates.data;
  const Route *route = distances_route(distances, from, to);
  Distance length = route->distance;
  uint32_t at = route->latest;
  for (; at >= end; at = updates[at].previous)
    length = updates[at].before;
  for (; at && updates[at].before - length <= *surplus; at = updates[at].previous) {
    *surplus -= updates[at].before - length;
    length = updates[at].before;
  }
  if (at)
    vec_push(distances->stack, at);
}

void distances_explain(Distances *distances, uint32_t update, Distance surplus,
                       uint32_t first_reason, IdVec *reasons) {
  const Update whole = distances->updates.data[update];
  push_part(distances, whole.from, whole.to, update + 1, &surplus);
  while (distances->stack.size) {
    const uint32_t at = vec_pop(distances->stack);
    const Edge edge = *edge_of(distances, at);
    if (edge.reason < first_reason)
      continue;
    vec_push(*reasons, edge.reason);
    const Update path = distances->updates.data[at];
    push_part(distances, path.from, edge.from, at, &surplus);
    push_part(distances, edge.to, path.to, at, &surplus);
  }
}

/* Distances obey the triangle inequality, so one pass in place is enough. */
void distances_satisfy(const Distances *distances, Distance *values) {
  for (uint32_t from = 0; from < distances->count; from++) {
    const Route *row = distances_route(distances, from, 0);
    for (uint32_t to = 0; to < distances->count; to++)
      if (row[to].distance != UNREACHABLE)
        values[from] = MIN(values[from], row[to].distance + values[to]);
  }
}

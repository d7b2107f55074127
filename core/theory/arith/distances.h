/* The shortest paths between all vertices of a graph whose edges come and go as a stack.
 *
 * An edge from u to v of weight w says u - v <= w, so the distance from u to v is the least bound
 * on u - v that follows. A new edge can only shorten paths from the vertices that it brings closer
 * to its end, to those that it brings closer to its start. Each such *update* goes on a trail,
 * which both undoes it and tells what the path was at any earlier time.
 */
#ifndef DECORUM_THEORY_ARITH_DISTANCES_H
#define DECORUM_THEORY_ARITH_DISTANCES_H

#include "util/vector.h"

typedef int64_t Distance;

/* Weights are below this in size, so no path through all the vertices overflows. */
#define WEIGHT_LIMIT ((Distance)1 << 48)
#define UNREACHABLE ((Distance)1 << 61)
enum { VERTEX_LIMIT = 1 << 10 };

typedef struct Route {
  Distance distance;
  uint32_t latest; /* the update that gave it; zero for none */
  uint32_t label;  /* the caller's; zero if it does not care about this pair */
} Route;

typedef struct Update {
  Distance before;
  uint32_t previous; /* on the same route */
  uint16_t from;
  uint16_t to;
} Update;

typedef struct Edge {
  uint32_t reason; /* the caller's; they ascend */
  uint32_t first_update;
  uint16_t from;
  uint16_t to;
} Edge;

typedef struct Reach {
  Distance distance;
  uint32_t vertex;
} Reach;

/* A zeroed one has no vertices. */
typedef struct Distances {
  Route *routes; /* a row of `stride` for each vertex */
  uint32_t stride;
  uint32_t count;
  VEC(Edge) edges;     /* those that shortened anything */
  VEC(Update) updates; /* from one */
  IdVec labelled;      /* the last edge's updates on routes with a label */
  VEC(Reach) targets;
  IdVec stack;
} Distances;

void distances_free(Distances *distances);

/* Vertices count from zero, and there are at most VERTEX_LIMIT. */
void distances_cover(Distances *distances, uint32_t count);

/* False, and no change, if the edge would close a cycle of negative weight. */
bool distances_add(Distances *distances, uint32_t from, uint32_t to, Distance weight,
                   uint32_t reason);

/* Removes the edges with this reason or a later one. */
void distances_backtrack(Distances *distances, uint32_t reason);

/* Appends the reasons, from `first_reason` on, of a path that is at most `surplus` longer than the
 * one that the update made. The surplus goes into older edges. */
void distances_explain(Distances *distances, uint32_t update, Distance surplus,
                       uint32_t first_reason, IdVec *reasons);

/* Lowers the values, by vertex, as little as it takes to satisfy all edges. */
void distances_satisfy(const Distances *distances, Distance *values);

static inline Route *distances_route(const Distances *distances, uint32_t from, uint32_t to) {
  assert(from < distances->count && to < distances->count);
  return &distances->routes[(size_t)from * distances->stride + to];
}

#endif

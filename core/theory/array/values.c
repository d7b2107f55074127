/* Values for arrays, from the regions of the final check. */
#include "model/table.h"
#include "theory/array/internal.h"

/* At a background for a component, however large it is. */
enum { LEAST_ATTEMPTS = 2 };

typedef struct Valuation {
  ArrayTheory *arrays;
  Sort sort;
  Map taken;       /* values of compared classes */
  Map indices;     /* of the current component: a node for each value of an index */
  uint64_t number; /* of the next background */
} Valuation;

/* Different keys stood for different indices. False if their values say otherwise. */
static bool collect_indices(Valuation *valuation, const Component *component) {
  ArrayTheory *arrays = valuation->arrays;
  bool consistent = true;
  map_clear(&valuation->indices);
  for (uint32_t region = component->first_region; region < component->end_region; region++) {
    const Node index = arrays->regions.data[region].index;
    const Term value = candidate_value(arrays->combiner, index);
    const Node same = map_get(&valuation->indices, value);
    if (same)
      combiner_arrange(arrays->combiner, index, same);
    consistent &= !same;
    map_put(&valuation->indices, value, index);
  }
  return consistent;
}

static Term region_index(const ArrayTheory *arrays, uint32_t region) {
  return candidate_value(arrays->combiner, arrays->regions.data[region].index);
}

static Term region_cell(ArrayTheory *arrays, Term table, uint32_t region) {
  const Node read = region_read(arrays, region);
  return read ? candidate_value(arrays->combiner, read_cell(arrays->egraph, read))
              : table_default(arrays->terms, table);
}

static Term put_first_regions(ArrayTheory *arrays, const Component *component, Term table) {
  IdVec *entries = &arrays->entries;
  vec_clear(*entries);
  for (uint32_t region = component->first_region; region < component->end_region; region++) {
    vec_push(*entries, region_index(arrays, region));
    vec_push(*entries, region_cell(arrays, table, region));
  }
  return table_put_all(arrays->terms, table, entries);
}

/* False if a compared class gets a value that is taken. */
static bool fill_component(Valuation *valuation, const Component *component, Term background) {
  ArrayTheory *arrays = valuation->arrays;
  Combiner *combiner = arrays->combiner;
  background = put_first_regions(arrays, component, background);
  bool fresh = true;
  for (uint32_t i = component->first; i < component->end; i++) {
    Vertex *vertex = vertex_at(arrays, arrays->order.data[i]);
    vertex->table = vertex->edge ? vertex_at(arrays, vertex->parent)->table : background;
    if (vertex->edge)
      vertex->table =
          table_put(arrays->terms, vertex->table, region_index(arrays, vertex->inner_region),
                    region_cell(arrays, vertex->table, vertex->inner_region));
    const Term value = domain_settle(combiner_domains(combiner), vertex->table);
    candidate_set(combiner, vertex->root, value);
    fresh &= !map_get(&valuation->taken, value) || !candidate_is_compared(combiner, vertex->root);
    if (budget_spend(combiner_budget(combiner), 16))
      break;
  }
  return fresh;
}

static void choose_background(Valuation *valuation, const Component *component) {
  Domains *domains = combiner_domains(valuation->arrays->combiner);
  const uint32_t size =
      component->end - component->first + component->end_region - component->first_region;
  const uint32_t work = valuation->arrays->terms->options->array_value_work;
  const uint32_t attempts = LEAST_ATTEMPTS + MIN(work / size, valuation->taken.size);
  bool wrapped = false;
  for (uint32_t i = 0; i < attempts; i++) {
    const Term background =
        domain_table_avoiding(domains, valuation->sort, valuation->number++, &valuation->indices);
    if (!background && wrapped)
      return;
    if (!background) {
      valuation->number = 0;
      wrapped = true;
    } else if (fill_component(valuation, component, background)) {
      return;
    }
  }
}

/* A read of the cell that its arrays have at almost every index, if there is one. */
static Node background_read(ArrayTheory *arrays, const Component *component, Sort sort) {
  const Node generic = generic_index(arrays, sort_info(arrays->terms, sort)->index);
  if (component->constant || !generic)
    return component->constant;
  for (uint32_t region = component->first_region; region < component->end_region; region++)
    if (region_index(arrays, region) == candidate_value(arrays->combiner, generic))
      return region_read(arrays, region);
  return NO_NODE;
}

static void value_component(Valuation *valuation, const Component *component) {
  ArrayTheory *arrays = valuation->arrays;
  if (!collect_indices(valuation, component) || combiner_budget(arrays->combiner)->stopped)
    return;
  const Node read = background_read(arrays, component, valuation->sort);
  if (read) {
    const Node cell = read_cell(arrays->egraph, read);
    const Term value = candidate_value(arrays->combiner, cell);
    fill_component(valuation, component, table_constant(arrays->terms, valuation->sort, value));
  } else {
    choose_background(valuation, component);
  }
  for (uint32_t i = component->first; i < component->end; i++) {
    const Node root = vertex_at(arrays, arrays->order.data[i])->root;
    if (candidate_is_compared(arrays->combiner, root))
      map_add(&valuation->taken, candidate_value(arrays->combiner, root));
  }
}

/* The fewer backgrounds a component has to choose from, the sooner it chooses. */
static int freedom_of(const Component *component) {
  if (component->constant)
    return 0;
  return component->end_region > component->first_region ? 1 : 2;
}

void assign_array_values(void *theory, Sort sort) {
  ArrayTheory *arrays = theory;
  if (sort_kind(arrays->terms, sort) == KIND_TEMPLATE) {
    vec_each (node, *combiner_sort_nodes(arrays->combiner, sort))
      candidate_set(arrays->combiner, *node, node_term(arrays->egraph, *node));
    return;
  }
  Valuation valuation = {.arrays = arrays, .sort = sort};
  for (int freedom = 0; freedom <= 2; freedom++) {
    vec_each (component, arrays->components) {
      const Node root = vertex_at(arrays, arrays->order.data[component->first])->root;
      if (node_sort(arrays->egraph, root) == sort && freedom_of(component) == freedom)
        value_component(&valuation, component);
    }
  }
  map_free(&valuation.taken);
  map_free(&valuation.indices);
}

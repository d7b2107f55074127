/* Values for a group of mutually recursive datatypes.
 *
 * A class with a constructor has a value as soon as its fields do. Each other class in turn takes
 * the next value of its sort with which it, and all that it completes, are new. Constructors are
 * injective, so only finitely many values fail (Sheng et al., Section 4.1).
 *
 * Restricted classes go first, smallest first. Whatever else could have the value of one is then
 * complete, so it takes the next value of its value domain that is not taken.
 */
#include "theory/datatype/internal.h"

typedef struct Valuation {
  Combiner *combiner;
  Egraph *egraph;
  Map holders;  /* of a value, the class that had it last */
  Map next;     /* of a sort, the number of its next value */
  Map drawn;    /* of a value domain, how many values have been asked for */
  IdVec valued; /* the classes of the current attempt */
  IdVec fields;
} Valuation;

static bool is_taken(const Valuation *valuation, Term value) {
  const Node holder = map_get(&valuation->holders, value);
  return holder && candidate_value(valuation->combiner, holder) == value;
}

/* False if another class has the value. */
static bool set_value(Valuation *valuation, Node root, Term value) {
  const bool fresh = !is_taken(valuation, value);
  if (fresh)
    map_put(&valuation->holders, value, root);
  candidate_set(valuation->combiner, root, value);
  vec_push(valuation->valued, root);
  return fresh;
}

static bool complete(Valuation *valuation, Node construction) {
  const NodeInfo *info = node_info(valuation->egraph, construction);
  if (candidate_value(valuation->combiner, construction))
    return true;
  vec_clear(valuation->fields);
  for (uint32_t i = 0; i < info->arity; i++) {
    const Term field = candidate_value(valuation->combiner, info->args[i]);
    if (!field)
      return true;
    vec_push(valuation->fields, field);
  }
  const Term value = term_remake(valuation->egraph->terms, info->term, valuation->fields.data);
  return set_value(valuation, node_root(valuation->egraph, construction), value);
}

/* Completes whatever in the group waited for the classes of this attempt. */
static bool complete_parents(Valuation *valuation, const IdVec *group) {
  const Egraph *egraph = valuation->egraph;
  bool fresh = true;
  for (uint32_t i = 0; i < valuation->valued.size; i++)
    vec_each (parent, node_info(egraph, valuation->valued.data[i])->parents)
      if (node_op(egraph, *parent) == OP_CONSTRUCT &&
          ids_contain(group->data, group->size, node_sort(egraph, *parent)))
        fresh &= complete(valuation, *parent);
  return fresh;
}

/* The first value again, once a finite sort has none left. */
static Term next_value(Valuation *valuation, Sort sort) {
  Domains *domains = combiner_domains(valuation->combiner);
  for (uint32_t number = map_get(&valuation->next, sort); number < domain_size(domains, sort);) {
    const Term value = domain_value(domains, sort, number++);
    map_put(&valuation->next, sort, number);
    if (!is_taken(valuation, value))
      return value;
  }
  return domain_value(domains, sort, 0);
}

/* After the last attempt a value may repeat another, which the arrangement then deals with. */
static void choose_value(Valuation *valuation, const IdVec *group, Node root) {
  const Sort sort = node_sort(valuation->egraph, root);
  for (uint32_t attempt = 1;; attempt++) {
    vec_clear(valuation->valued);
    const bool has_room = set_value(valuation, root, next_value(valuation, sort));
    if (complete_parents(valuation, group) || !has_room ||
        attempt == valuation->egraph->terms->options->datatype_value_attempts ||
        budget_spend(combiner_budget(valuation->combiner), valuation->valued.size))
      return;
    vec_each (class, valuation->valued)
      candidate_set(valuation->combiner, *class, NO_TERM);
  }
}

/* Once a value domain has none left, its values are used again. */
static void draw_value(Valuation *valuation, const IdVec *group, const Restriction *restriction) {
  uint32_t drawn = map_get(&valuation->drawn, restriction->domain);
  Term value = NO_TERM;
  do
    value =
        restriction->value(restriction->context, restriction->domain, drawn % restriction->count);
  while (++drawn < restriction->count && is_taken(valuation, value));
  map_put(&valuation->drawn, restriction->domain, drawn);
  vec_clear(valuation->valued);
  set_value(valuation, node_root(valuation->egraph, restriction->node), value);
  complete_parents(valuation, group);
}

/* The parts that are still without values are those that contain the sort in turn. */
static IdVec group_of(Combiner *combiner, Sort sort) {
  IdVec group = {0};
  domain_parts(combiner_terms(combiner), sort, &group);
  uint32_t kept = 0;
  vec_each (part, group) {
    const IdVec *nodes = combiner_sort_nodes(combiner, *part);
    if (nodes->size && !candidate_value(combiner, nodes->data[0]))
      group.data[kept++] = *part;
  }
  group.size = ids_sort_unique(group.data, kept);
  return group;
}

void assign_datatype_values(void *theory, Sort sort) {
  DatatypeTheory *datatypes = theory;
  Combiner *combiner = datatypes->combiner;
  const Egraph *egraph = datatypes->egraph;
  Valuation valuation = {.combiner = combiner, .egraph = datatypes->egraph};
  IdVec group = group_of(combiner, sort);
  vec_each (member, group)
    vec_each (node, *combiner_sort_nodes(combiner, *member))
      if (node_label(egraph, *node) == *node)
        complete(&valuation, *node);
  complete_parents(&valuation, &group);
  vec_each (restriction, *candidate_restrictions(combiner))
    if (ids_contain(group.data, group.size, node_sort(egraph, restriction->node)))
      draw_value(&valuation, &group, restriction);
  /* Compared classes go first, in case values are scarce. */
  for (int all = 0; all < 2; all++)
    vec_each (member, group)
      vec_each (node, *combiner_sort_nodes(combiner, *member))
        if (node_is_root(egraph, *node) && !node_label(egraph, *node) &&
            !candidate_value(combiner, *node) && (all || candidate_is_compared(combiner, *node)))
          choose_value(&valuation, &group, *node);
  vec_free(group);
  map_free(&valuation.holders);
  map_free(&valuation.next);
  map_free(&valuation.drawn);
  vec_free(valuation.valued);
  vec_free(valuation.fields);
}

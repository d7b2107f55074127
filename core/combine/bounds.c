#include "combine/internal.h"

static Lit at_most(Combiner *combiner, Sort sort, uint32_t size) {
  return size ? combiner_literal(combiner, term_at_most(combiner->terms, sort, size)) : LIT_FALSE;
}

Lit register_bound(Combiner *combiner, Term atom) {
  const Sort sort = term_sort(combiner->terms, term_arg(combiner->terms, atom, 0));
  const Bound bound = {term_payload(combiner->terms, atom), new_literal(combiner)};
  sat_freeze(combiner->sat, lit_var(bound.lit));
  SortState *state = sort_state(combiner, sort);
  if (!state->bounds.size)
    vec_push(combiner->bounded_sorts, sort);
  vec_push(state->bounds, bound);
  Bound *bounds = state->bounds.data;
  uint32_t place = state->bounds.size - 1;
  for (; place && bounds[place - 1].size > bound.size; place--)
    SWAP(Bound, bounds[place], bounds[place - 1]);
  if (place)
    add_clause(combiner, RULE_BOUND, (Lit[]){lit_not(bounds[place - 1].lit), bound.lit}, 2);
  if (place + 1 < state->bounds.size)
    add_clause(combiner, RULE_BOUND, (Lit[]){lit_not(bound.lit), bounds[place + 1].lit}, 2);
  return bound.lit;
}

/* Its literal is NO_LIT if the sort is not bounded. */
static Bound tightest_bound(Combiner *combiner, Sort sort) {
  vec_each (bound, sort_state(combiner, sort)->bounds)
    if (sat_value(combiner->sat, bound->lit) > 0)
      return *bound;
  return (Bound){0};
}

void read_bounds(Combiner *combiner) {
  vec_each (sort, combiner->bounded_sorts) {
    const Bound bound = tightest_bound(combiner, *sort);
    domain_bound(combiner->domains, *sort, bound.lit ? bound.size : SIZE_INFINITE);
  }
}

void bounds_explain_upper(Combiner *combiner, Sort sort, IdVec *reasons) {
  IdVec parts = {0};
  domain_parts(combiner->terms, sort, &parts);
  vec_each (part, parts) {
    const Bound bound = tightest_bound(combiner, *part);
    if (bound.lit)
      vec_push(*reasons, bound.lit);
  }
  vec_free(parts);
}

/* A sort grows with each declared part that it depends on at all, and is at least as large as that
 * part. So it keeps `count` values while every such part keeps `count`, or its present size. */
void bounds_fewer_than(Combiner *combiner, Sort sort, uint64_t count, IdVec *lits) {
  IdVec parts = {0};
  domain_parts(combiner->terms, sort, &parts);
  vec_each (part, parts) {
    if (sort_kind(combiner->terms, *part) != KIND_DECLARED)
      continue;
    const uint64_t size = domain_size(combiner->domains, *part);
    const Lit smaller = at_most(combiner, *part, (uint32_t)(MIN(count, size) - 1));
    vec_push(*lits, smaller);
  }
  vec_free(parts);
}

Node bounds_element(Combiner *combiner, Sort declared, uint32_t number) {
  Terms *terms = combiner->terms;
  while (sort_state(combiner, declared)->elements.size <= number) {
    const uint32_t next = sort_state(combiner, declared)->elements.size;
    const Term name = term_element(terms, declared, next);
    const Node element =
        combiner_node(combiner, term_witness(terms, name, WITNESS_ALIAS, declared));
    const Lit no_room = at_most(combiner, declared, next);
    for (uint32_t i = 0; i < next; i++) {
      const Node earlier = sort_state(combiner, declared)->elements.data[i];
      const Lit equal = combiner_equality(combiner, element, earlier);
      add_clause(combiner, RULE_BOUND, (Lit[]){no_room, lit_not(equal)}, 2);
    }
    ids_set(&sort_state(combiner, declared)->elements, next, element);
  }
  return sort_state(combiner, declared)->elements.data[number];
}

uint32_t bounds_element_count(Combiner *combiner, Sort declared) {
  return sort_state(combiner, declared)->elements.size;
}

uint32_t bounds_given_least(Combiner *combiner, Sort declared) {
  uint32_t least = 1;
  vec_each (bound, sort_state(combiner, declared)->bounds)
    if (combiner_is_given(combiner, lit_not(bound->lit)))
      least = (uint32_t)size_add(bound->size, bound->size < UINT32_MAX);
  return least;
}

/* A Rebuilder's results are not zero, so these are one more than elements_needed. */
static uint32_t step_needs(Rebuilder *rebuilder, Term term) {
  const Terms *terms = rebuilder->terms;
  uint32_t count = 0;
  const Term *origins = term_origins(terms, term, &count);
  const uint32_t *inner = rebuild_all(rebuilder, origins, count);
  uint32_t needs = 1 + (term_op(terms, term) == OP_ELEMENT ? term_payload(terms, term) + 1 : 0);
  for (uint32_t i = 0; inner && i < count; i++)
    needs = MAX(needs, inner[i]);
  return inner ? needs : 0;
}

/* One more than the largest number of an element in the term, or in what its witnesses were made
 * for. */
static uint32_t elements_needed(Combiner *combiner, Term term) {
  if (!combiner->element_needs.step)
    combiner->element_needs = (Rebuilder){combiner->terms, .step = step_needs};
  return rebuild(&combiner->element_needs, term) - 1;
}

/* A node defines the next element, unless it equals an earlier one. The elements that it is made of
 * must have been defined before, or f(e0) would be forced to be e0. */
static uint32_t next_place(Combiner *combiner, Sort sort, Node node) {
  const uint32_t needed = elements_needed(combiner, node_term(combiner->egraph, node));
  for (uint32_t i = 0; needed && i < combiner->bounded_sorts.size; i++) {
    SortState *state = sort_state(combiner, combiner->bounded_sorts.data[i]);
    state->defined = MAX(state->defined, MIN(needed, state->elements.size));
  }
  return ++sort_state(combiner, sort)->defined;
}

/* The node in place n is one of the first n elements, whatever the bound. */
static void confine(Combiner *combiner, Sort sort, Node node, Bound bound) {
  SortState *state = sort_state(combiner, sort);
  if (!map_add(&state->confined_under, map_pair(bound.size, node)))
    return;
  uint32_t place = map_get(&state->confined, node);
  if (!place)
    place = next_place(combiner, sort, node);
  map_put(&sort_state(combiner, sort)->confined, node, place);
  IdVec clause = {0};
  if (place > bound.size)
    vec_push(clause, lit_not(bound.lit));
  for (uint32_t i = 0; i < MIN(place, bound.size); i++) {
    const Lit equal = combiner_equality(combiner, node, bounds_element(combiner, sort, i));
    vec_push(clause, equal);
  }
  add_clause(combiner, RULE_BOUND, clause.data, clause.size);
  vec_free(clause);
}

static bool holds_element(Combiner *combiner, Sort sort, Node root, uint32_t count) {
  const IdVec *elements = &sort_state(combiner, sort)->elements;
  for (uint32_t i = 0; i < MIN(count, elements->size); i++)
    if (nodes_equal(combiner->egraph, elements->data[i], root))
      return true;
  return false;
}

/* A stable sort, by how many elements each node needs. */
static void order_by_needs(Combiner *combiner, IdVec *nodes) {
  VEC(IdVec) groups = {0};
  vec_each (node, *nodes) {
    const uint32_t needed = elements_needed(combiner, node_term(combiner->egraph, *node));
    vec_cover(groups, (size_t)needed + 1);
    assert(needed < groups.size && groups.data);
    vec_push(groups.data[needed], *node);
  }
  vec_clear(*nodes);
  vec_each (group, groups) {
    ids_append(nodes, group->data, group->size);
    vec_free(*group);
  }
  vec_free(groups);
}

/* Classes that are known to differ come first, so that each has a single element to be. */
void confine_to_elements(Combiner *combiner, Sort declared) {
  const Bound bound = tightest_bound(combiner, declared);
  IdVec classes = {0};
  vec_each (node, sort_state(combiner, declared)->nodes)
    if (node_is_root(combiner->egraph, *node) &&
        !holds_element(combiner, declared, *node, bound.size))
      vec_push(classes, *node);
  order_by_clique(combiner, classes.data, classes.size);
  order_by_needs(combiner, &classes);
  for (uint32_t i = 0; i < classes.size && !budget_spend(combiner->budget, bound.size); i++)
    confine(combiner, declared, classes.data[i], bound);
  vec_free(classes);
}

bool bounds_name_classes(Combiner *combiner, Sort declared, IdVec *elements) {
  confine_to_elements(combiner, declared);
  const IdVec *made = &sort_state(combiner, declared)->elements;
  ids_append(elements, made->data, MIN(made->size, tightest_bound(combiner, declared).size));
  return !combiner_progressed(combiner);
}

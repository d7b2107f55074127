/* What the solver asks of a datatype: it has a finite value, and no container leads back to it.
 * Of any sort it asks that it be not too deep. */
#include "smtlib/parser.h"

static void push_new_parts(const Terms *terms, Sort sort, Sort first, IdVec *stack) {
  const SortInfo *info = sort_info(terms, sort);
  if (info->index >= first)
    vec_push(*stack, info->index);
  if (info->cell >= first)
    vec_push(*stack, info->cell);
  vec_each (constructor, info->constructors) {
    const SymbolInfo *symbol = symbol_info(terms, *constructor);
    for (uint32_t i = 0; i < symbol->arity; i++)
      if (symbol->domain[i] >= first)
        vec_push(*stack, symbol->domain[i]);
  }
}

static bool check_container(Parser *parser, Sort container, Sort datatype, Sort first,
                            uint32_t offset) {
  IdVec stack = {0};
  Map seen = {0};
  bool sound = true;
  vec_push(stack, container);
  while (sound && stack.size) {
    const Sort sort = vec_pop(stack);
    if (sort == datatype)
      sound = fail_at(parser, offset,
                      "unsupported datatype: %s contains itself through the container %s",
                      show_sort(parser, datatype), show_sort(parser, container));
    else if ((sound = parser_spend(parser, 1)) && map_add(&seen, sort))
      push_new_parts(parser->terms, sort, first, &stack);
  }
  vec_free(stack);
  map_free(&seen);
  return sound;
}

static bool check_containers(Parser *parser, Sort first, uint32_t offset) {
  const Terms *terms = parser->terms;
  IdVec fields = {0};
  bool sound = true;
  for (Sort sort = first; sound && sort < terms->sorts.size; sort++) {
    if (sort_kind(terms, sort) != KIND_DATATYPE)
      continue;
    vec_clear(fields);
    push_new_parts(terms, sort, first, &fields);
    vec_each (field, fields)
      if (sound && sort_info(terms, *field)->index)
        sound = check_container(parser, *field, sort, first, offset);
  }
  vec_free(fields);
  return sound;
}

/* Unit propagation: a constructor builds a value once none of its fields waits for one. */
typedef struct Inhabitation {
  Sort first;
  IdVec *waiting; /* for each new sort, the constructors that have a field of it */
  Map missing;    /* for each constructor, one more than the number of fields that wait */
  Map inhabited;
  IdVec queue;
} Inhabitation;

static void set_missing(const Terms *terms, Inhabitation *state, Symbol constructor,
                        uint32_t count) {
  const Sort sort = symbol_info(terms, constructor)->range;
  map_put(&state->missing, constructor, count + 1);
  if (!count && map_add(&state->inhabited, sort))
    vec_push(state->queue, sort);
}

static void watch_fields(const Terms *terms, Inhabitation *state, Symbol constructor) {
  const SymbolInfo *info = symbol_info(terms, constructor);
  uint32_t count = 0;
  for (uint32_t i = 0; i < info->arity; i++) {
    if (info->domain[i] < state->first || sort_kind(terms, info->domain[i]) != KIND_DATATYPE)
      continue;
    vec_push(state->waiting[info->domain[i] - state->first], constructor);
    count++;
  }
  set_missing(terms, state, constructor, count);
}

static Sort find_empty_datatype(const Terms *terms, Sort first) {
  Inhabitation state = {.first = first};
  state.waiting = memory_zeroed(terms->sorts.size - first, sizeof(IdVec));
  for (Sort sort = first; sort < terms->sorts.size; sort++)
    vec_each (constructor, sort_info(terms, sort)->constructors)
      watch_fields(terms, &state, *constructor);
  while (state.queue.size) {
    const Sort sort = vec_pop(state.queue);
    vec_each (constructor, state.waiting[sort - first])
      set_missing(terms, &state, *constructor, map_get(&state.missing, *constructor) - 2);
  }
  Sort empty = NO_SORT;
  for (Sort sort = first; sort < terms->sorts.size; sort++) {
    if (!empty && sort_kind(terms, sort) == KIND_DATATYPE && !map_get(&state.inhabited, sort))
      empty = sort;
    vec_free(state.waiting[sort - first]);
  }
  free(state.waiting);
  map_free(&state.missing);
  map_free(&state.inhabited);
  vec_free(state.queue);
  return empty;
}

bool check_datatypes(Parser *parser, Sort first, uint32_t offset) {
  if (!check_containers(parser, first, offset))
    return false;
  const Sort empty = find_empty_datatype(parser->terms, first);
  if (!empty)
    return true;
  const Name name = scope_family(parser->scope, scope_family_of(parser->scope, empty))->name;
  return fail_at(parser, offset, "the datatype %s is not well-founded: it has no finite value",
                 show_name(parser, name));
}

/* Depth first. A sort on the current path counts as 1, which cuts the cycles of datatypes. */
static void measure_depths(Scope *scope, Sort sort) {
  IdVec stack = {0};
  IdVec parts = {0};
  vec_push(stack, sort);
  while (stack.size) {
    const Sort top = vec_pop(stack);
    if (top && !ids_get(&scope->depth_of, top)) {
      ids_set(&scope->depth_of, top, 1);
      vec_push(stack, top);
      vec_push(stack, NO_SORT); /* marks that the sort below it is due */
      push_new_parts(scope->terms, top, SORT_BOOL, &stack);
    } else if (!top) {
      const Sort due = vec_pop(stack);
      uint32_t depth = 0;
      vec_clear(parts);
      push_new_parts(scope->terms, due, SORT_BOOL, &parts);
      vec_each (part, parts)
        depth = MAX(depth, ids_get(&scope->depth_of, *part));
      ids_set(&scope->depth_of, due, depth + 1);
    }
  }
  vec_free(stack);
  vec_free(parts);
}

bool check_sort_depth(Parser *parser, Sort sort, uint32_t offset) {
  if (!ids_get(&parser->scope->depth_of, sort))
    measure_depths(parser->scope, sort);
  return ids_get(&parser->scope->depth_of, sort) <= DEEPEST_SORT || fail_sort_depth(parser, offset);
}

bool fail_sort_depth(Parser *parser, uint32_t offset) {
  return fail_at(parser, offset, "this sort is nested more deeply than the limit of %d",
                 DEEPEST_SORT);
}

#include "theory/recursion/definition.h"

#include "term/rewrite.h"
#include "theory/recursion/calls.h"

#define NO_POSITION UINT32_MAX

void definitions_clear(Definitions *definitions) {
  vec_each (function, definitions->by_symbol) {
    if (*function)
      vec_free((*function)->callees);
    free(*function);
  }
  vec_each (group, definitions->groups) {
    vec_free((*group)->functions);
    free(*group);
  }
  vec_free(definitions->by_symbol);
  vec_free(definitions->groups);
  normalizer_free(&definitions->normalizer);
}

Term definition_unfold(Definitions *definitions, Term call) {
  const Term body = normalize_unfolding(&definitions->normalizer, call);
  return body ? body : call;
}

/* With a tag, over the Skolem constants that it names; with zero, over the parameters themselves.
 */
static Term apply_to_unknowns(Terms *terms, Symbol symbol, uint32_t tag) {
  IdVec args = {0};
  for (uint32_t i = 0; i < symbol_info(terms, symbol)->arity; i++) {
    const Term parameter = function_parameter(terms, symbol, i);
    vec_push(args,
             tag ? term_witness(terms, parameter, tag, term_sort(terms, parameter)) : parameter);
  }
  const Term application = term_apply(terms, symbol, args.data);
  vec_free(args);
  return application;
}

Term call_over_parameters(Terms *terms, Symbol function) {
  return apply_to_unknowns(terms, function, 0);
}

Term skolem_construction(Terms *terms, Symbol constructor) {
  return apply_to_unknowns(terms, constructor, WITNESS_NUMBERED + 1);
}

uint32_t field_position(const Terms *terms, Term construction, Term term) {
  uint32_t position = 0;
  while (position < term_arity(terms, construction) &&
         term_arg(terms, construction, position) != term)
    position++;
  return position;
}

Term call_with(Terms *terms, Term call, uint32_t position, Term argument) {
  IdVec args = {0};
  ids_append(&args, term_args(terms, call), term_arity(terms, call));
  ids_set(&args, position, argument);
  const Term result = term_remake(terms, call, args.data);
  vec_free(args);
  return result;
}

static Function *function_of(Definitions *definitions, Symbol symbol) {
  vec_cover(definitions->by_symbol, (size_t)symbol + 1);
  if (definitions->by_symbol.data[symbol])
    return definitions->by_symbol.data[symbol];
  Terms *terms = definitions->normalizer.terms;
  Function *function = NEW(Function);
  function->symbol = symbol;
  function->call = apply_to_unknowns(terms, symbol, WITNESS_NUMBERED);
  function->body = definition_unfold(definitions, function->call);
  collect_calls(terms, function->body, &function->callees);
  vec_each (callee, function->callees)
    *callee = term_payload(terms, *callee);
  function->callees.size = ids_sort_unique(function->callees.data, function->callees.size);
  definitions->by_symbol.data[symbol] = function;
  return function;
}

/* A callee that has no position yet takes the first in which it is given a field. */
static bool call_descends(const Terms *terms, Term call, Term construction, Function *callee,
                          IdVec *placed) {
  for (uint32_t i = 0; i < term_arity(terms, call); i++) {
    const Term argument = term_arg(terms, call, i);
    if (field_position(terms, construction, argument) == term_arity(terms, construction) ||
        sort_kind(terms, term_sort(terms, argument)) != KIND_DATATYPE)
      continue;
    if (callee->position == NO_POSITION) {
      callee->position = i;
      vec_push(*placed, callee->symbol);
    }
    if (callee->position == i)
      return true;
  }
  return false;
}

static bool case_descends(Definitions *definitions, const Function *function, Symbol constructor,
                          IdVec *placed) {
  Terms *terms = definitions->normalizer.terms;
  const Term construction = skolem_construction(terms, constructor);
  const Term head = call_with(terms, function->call, function->position, construction);
  IdVec calls = {0};
  collect_calls(terms, definition_unfold(definitions, head), &calls);
  bool descends = true;
  vec_each (call, calls) {
    Function *callee = function_of(definitions, term_payload(terms, *call));
    if (callee->group == function->group)
      descends = descends && call_descends(terms, *call, construction, callee, placed);
  }
  vec_free(calls);
  return descends;
}

static bool descends_from(Definitions *definitions, const Group *group, Function *first,
                          uint32_t position) {
  const Terms *terms = definitions->normalizer.terms;
  vec_each (symbol, group->functions)
    function_of(definitions, *symbol)->position = NO_POSITION;
  first->position = position;
  IdVec placed = {0};
  vec_push(placed, first->symbol);
  bool descends = true;
  for (uint32_t i = 0; i < placed.size && descends; i++) {
    const Function *function = function_of(definitions, placed.data[i]);
    const IdVec constructors = sort_info(terms, recursion_sort(terms, function))->constructors;
    vec_each (constructor, constructors)
      descends = descends && case_descends(definitions, function, *constructor, &placed);
  }
  descends = descends && placed.size == group->functions.size;
  vec_free(placed);
  return descends;
}

static Recursion classify(Definitions *definitions, const Group *group) {
  const Terms *terms = definitions->normalizer.terms;
  Function *first = function_of(definitions, group->functions.data[0]);
  if (group->functions.size == 1 &&
      !ids_contain(first->callees.data, first->callees.size, first->symbol))
    return RECURSION_NONE;
  for (uint32_t i = 0; i < term_arity(terms, first->call); i++)
    if (sort_kind(terms, symbol_info(terms, first->symbol)->domain[i]) == KIND_DATATYPE &&
        descends_from(definitions, group, first, i))
      return RECURSION_STRUCTURAL;
  return RECURSION_GENERAL;
}

IdVec group_subterms(const Definitions *definitions, const Group *group) {
  Map seen = {0};
  IdVec subterms = {0};
  vec_each (symbol, group->functions)
    collect_subterms(definitions->normalizer.terms, definitions->by_symbol.data[*symbol]->body,
                     &seen, &subterms);
  map_free(&seen);
  return subterms;
}

static bool is_closed(Definitions *definitions, const Group *group) {
  const Terms *terms = definitions->normalizer.terms;
  IdVec subterms = group_subterms(definitions, group);
  bool closed = true;
  vec_each (subterm, subterms) {
    const TermInfo info = *term_info(terms, *subterm);
    if (info.op == OP_APPLY)
      closed &= symbol_info(terms, info.payload)->kind == SYMBOL_WITNESS;
    if (info.op == OP_RECURSE && function_of(definitions, info.payload)->group != group)
      closed &= function_of(definitions, info.payload)->group->closed;
  }
  vec_free(subterms);
  return closed;
}

static void add_group(Definitions *definitions, const Symbol *symbols, uint32_t count) {
  Group *group = NEW(Group);
  ids_append(&group->functions, symbols, count);
  ids_sort(group->functions.data, count);
  vec_each (symbol, group->functions)
    function_of(definitions, *symbol)->group = group;
  vec_push(definitions->groups, group);
  group->recursion = classify(definitions, group);
  group->closed = is_closed(definitions, group);
  if (group->recursion != RECURSION_GENERAL)
    group->totality = TOTALITY_TERMINATING;
}

/* Strongly connected components along one path, after Gabow. */
typedef struct GroupSearch {
  IdVec path;   /* pairs of a function and the number of callees that it has visited */
  IdVec open;   /* functions without a group; `visit` is the place here, from 1 */
  IdVec starts; /* the places at which groups may start */
} GroupSearch;

static void visit(GroupSearch *search, Function *function) {
  if (function->group)
    return;
  if (function->visit) {
    assert(search->starts.size);
    while (vec_top(search->starts) > function->visit)
      search->starts.size--;
    return;
  }
  vec_push(search->open, function->symbol);
  function->visit = search->open.size;
  vec_push(search->starts, function->visit);
  ids_append(&search->path, (uint32_t[]){function->symbol, 0}, 2);
}

const Function *definition_of(Definitions *definitions, Symbol symbol) {
  Function *wanted = function_of(definitions, symbol);
  GroupSearch search = {0};
  visit(&search, wanted);
  while (search.path.size) {
    const Function *function = function_of(definitions, search.path.data[search.path.size - 2]);
    const uint32_t next = vec_top(search.path)++;
    if (next < function->callees.size) {
      visit(&search, function_of(definitions, function->callees.data[next]));
      continue;
    }
    search.path.size -= 2;
    if (vec_top(search.starts) == function->visit) {
      const uint32_t start = vec_pop(search.starts) - 1;
      add_group(definitions, search.open.data + start, search.open.size - start);
      search.open.size = start;
    }
  }
  vec_free(search.path);
  vec_free(search.open);
  vec_free(search.starts);
  return wanted;
}

#include "theory/array/closure.h"

#include "term/substitute.h"
#include "term/walk.h"

#include <stdio.h>

/* Rebuilds what depends on the index over slots, and leaves every other term as it is. */
typedef struct Conversion {
  Rebuilder rebuilder;
  Map dependent; /* of the results */
  Map slot_of;   /* by captured term */
  IdVec slots;
  IdVec args; /* of the lambda; the first is left for its template */
} Conversion;

static void replace(Conversion *conversion, Term term, Term result) {
  map_put(&conversion->rebuilder.results, term, result);
  map_add(&conversion->dependent, result);
}

/* These belong to their quantifier, whatever they mention. */
static bool is_annotation(Op op) {
  return op == OP_ANNOTATED || op == OP_PATTERN || op == OP_NO_PATTERN || op == OP_WEIGHT;
}

static Term known(Rebuilder *rebuilder, Term term) {
  const bool settled =
      !term_is_open(rebuilder->terms, term) && !is_annotation(term_op(rebuilder->terms, term));
  return settled ? term : map_get(&rebuilder->results, term);
}

static Term capture(Conversion *conversion, Term term) {
  Terms *terms = conversion->rebuilder.terms;
  if (map_get(&conversion->dependent, term) || term_op(terms, term) == OP_TEMPLATE)
    return term;
  if (!map_get(&conversion->slot_of, term)) {
    const Term slot =
        term_make(terms, OP_SLOT, term_sort(terms, term), conversion->slots.size, 0, NULL);
    vec_push(conversion->slots, slot);
    vec_push(conversion->args, term);
    map_put(&conversion->slot_of, term, slot);
  }
  return map_get(&conversion->slot_of, term);
}

/* The variables of a quantifier in the body cannot be captured, any more than the index. */
static Term step(Rebuilder *rebuilder, Term term) {
  Conversion *conversion = (Conversion *)rebuilder;
  Terms *terms = rebuilder->terms;
  const TermInfo info = *term_info(terms, term);
  for (uint32_t i = 0; op_has((Op)info.op, TRAIT_BINDER) && i + 1 < info.arity; i++)
    replace(conversion, info.args[i], info.args[i]);
  Term *args = rebuild_arguments(rebuilder, term);
  if (!args)
    return NO_TERM;
  bool depends = is_annotation((Op)info.op);
  for (uint32_t i = 0; i < info.arity; i++)
    depends |= map_get(&conversion->dependent, args[i]) != 0;
  if (!depends)
    return term;
  if (info.op == OP_CALL)
    return rebuild_need(rebuilder, term_unfold(terms, term));
  for (uint32_t i = 0; i < info.arity; i++)
    args[i] = capture(conversion, args[i]);
  const Term result = term_remake(terms, term, args);
  map_add(&conversion->dependent, result);
  return result;
}

static Sort index_sort_of(Terms *terms, const Term *variables, uint32_t count) {
  Sort *sorts = memory_allocate(count, sizeof(Sort));
  for (uint32_t i = 0; i < count; i++)
    sorts[i] = term_sort(terms, variables[i]);
  const Sort sort = sort_tuple(terms, sorts, count);
  free(sorts);
  return sort;
}

static Term component_of(Terms *terms, Term index, uint32_t position) {
  const SortInfo *info = sort_info(terms, term_sort(terms, index));
  return info->tuple
             ? term_apply(terms, constructor_selector(info->constructors.data[0], position), &index)
             : index;
}

static Term finish(Conversion *conversion, Sort sort, Term body) {
  Terms *terms = conversion->rebuilder.terms;
  if (!map_get(&conversion->dependent, body))
    return term_make(terms, OP_CONST_ARRAY, sort, 0, 1, &body);
  if (term_op(terms, body) == OP_SELECT && term_op(terms, term_arg(terms, body, 0)) == OP_SLOT &&
      term_arg(terms, body, 1) == conversion->slots.data[0])
    return conversion->args.data[term_payload(terms, term_arg(terms, body, 0))];
  vec_push(conversion->slots, body);
  terms->has_templates = true;
  conversion->args.data[0] =
      term_make(terms, OP_TEMPLATE, sort_make(terms, KIND_TEMPLATE, 0, NO_SORT), 0,
                conversion->slots.size, conversion->slots.data);
  return term_make(terms, OP_LAMBDA, sort, 0, conversion->args.size, conversion->args.data);
}

Term convert_lambda(Terms *terms, Budget *budget, const Term *variables, uint32_t count,
                    Term body) {
  const Sort index_sort = index_sort_of(terms, variables, count);
  const Sort sort = sort_make(terms, KIND_ARRAY, index_sort, term_sort(terms, body));
  const Term index = index_slot(terms, index_sort);
  Conversion conversion = {.rebuilder = {terms, budget, step, .known = known}};
  vec_push(conversion.slots, index);
  vec_push(conversion.args, NO_TERM);
  replace(&conversion, term_tuple(terms, index_sort, variables), index);
  for (uint32_t i = 0; i < count; i++)
    replace(&conversion, variables[i], component_of(terms, index, i));
  body = rebuild(&conversion.rebuilder, body);
  const Term lambda = body ? finish(&conversion, sort, body) : NO_TERM;
  rebuilder_free(&conversion.rebuilder);
  map_free(&conversion.dependent);
  map_free(&conversion.slot_of);
  vec_free(conversion.slots);
  vec_free(conversion.args);
  return lambda;
}

Term written_lambda(Terms *terms, Term lambda, uint32_t *variables) {
  const uint32_t arity = term_arity(terms, lambda);
  const Term index = lambda_slots(terms, lambda)[0];
  const Sort index_sort = term_sort(terms, index);
  uint32_t count = 0;
  const Sort *sorts = sort_components(terms, &index_sort, &count);
  IdVec args = {0};
  IdVec from = {0};
  IdVec to = {0};
  ids_append(&from, lambda_slots(terms, lambda), arity);
  ids_append(&to, term_args(terms, lambda), arity);
  for (uint32_t i = 0; i < count; i++) {
    char name[16];
    snprintf(name, sizeof name, "i!%u", (*variables)++);
    const Term variable =
        term_apply(terms, symbol_new(terms, SYMBOL_VARIABLE, name, 0, NULL, sorts[i]), NULL);
    vec_push(args, variable);
    vec_push(from, component_of(terms, index, i));
    vec_push(to, variable);
  }
  to.data[0] = term_tuple(terms, index_sort, args.data);
  const Term body =
      term_substitute(terms, lambda_body(terms, lambda), from.size, from.data, to.data);
  vec_push(args, body);
  const Term written =
      term_make(terms, OP_WRITTEN_LAMBDA, term_sort(terms, lambda), 0, args.size, args.data);
  vec_free(args);
  vec_free(from);
  vec_free(to);
  return written;
}

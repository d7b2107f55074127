/* lambda, (_ map f) and (_ as-array f). The last two are short for lambdas. */
#include "smtlib/parser.h"
#include "term/substitute.h"
#include "theory/theory.h"

static const SortClass *function_class(void) {
  int kind = 0;
  while (!sort_class_table[kind] || !sort_class_table[kind]->lambda)
    kind++;
  return sort_class_table[kind];
}

/* Definitions in the body are unfolded, so their limit is checked first. */
static Term make_lambda(Parser *parser, const Term *variables, uint32_t count, Term body,
                        uint32_t offset) {
  if (!expansion_check(parser, body, offset))
    return NO_TERM;
  const Term lambda =
      function_class()->lambda(parser->terms, parser->budget, variables, count, body);
  if (!lambda)
    return fail_interrupted(parser);
  return check_sort_depth(parser, term_sort(parser->terms, lambda), offset) ? lambda : NO_TERM;
}

Term open_lambda(Parser *parser) {
  next_token(parser);
  if (!read_sorted_names(parser, OP_VARIABLE))
    return NO_TERM;
  if (!frame_arity(parser, &vec_top(parser->frames)))
    return fail_expected(parser, "a sorted variable");
  parser->binders++;
  return TERM_PENDING;
}

Term resume_lambda(Parser *parser, Term body) {
  const Frame frame = vec_pop(parser->frames);
  const Term lambda = make_lambda(parser, parser->values.data + frame.values,
                                  frame_arity(parser, &frame), body, frame.offset);
  parser->binders--;
  parser->values.size = frame.values;
  unbind_locals(parser, frame.locals);
  return lambda && next_close(parser) ? lambda : NO_TERM;
}

static Term new_variable(Terms *terms, Sort sort) {
  return term_apply(terms, symbol_new(terms, SYMBOL_VARIABLE, "x", 0, NULL, sort), NULL);
}

/* The index sort that all the arguments have. */
static Sort common_index(Parser *parser, const Frame *frame) {
  const Terms *terms = parser->terms;
  if (!frame_arity(parser, frame))
    return fail_at(parser, frame->offset, "map takes at least 1 argument, found 0");
  Frame map = *frame;
  map.name = NAME_MAP;
  const Term *args = parser->values.data + frame->values;
  const Sort index = sort_info(terms, term_sort(terms, args[0]))->index;
  for (uint32_t i = 0; i < frame_arity(parser, frame); i++) {
    const Sort sort = term_sort(terms, args[i]);
    if (sort_class(terms, sort) != function_class())
      return fail_argument(parser, &map, i, function_class()->phrase);
    if (sort_info(terms, sort)->index != index)
      return fail_argument(parser, &map, i, "the indices of argument 1");
  }
  return index;
}

static Term read_cell(Terms *terms, Term container, const Term *indices, uint32_t count) {
  IdVec args = {0};
  vec_push(args, container);
  ids_append(&args, indices, count);
  SortCheck call = {terms, signature_named("select"), args.size, .args = args.data};
  const Term cell = signature_apply(&call);
  vec_free(args);
  return cell;
}

/* The function is applied to variables that stand for the arguments. So the template is the same
 * whichever those are, and a trigger with a map matches like any other application. */
Term apply_map(Parser *parser, const Frame *frame) {
  Terms *terms = parser->terms;
  const Sort index = common_index(parser, frame);
  if (!index)
    return NO_TERM;
  uint32_t count = 0;
  const Sort *components = sort_components(terms, &index, &count);
  IdVec indices = {0};
  IdVec variables = {0};
  IdVec args = {0};
  for (uint32_t i = 0; i < count; i++)
    vec_push(indices, new_variable(terms, components[i]));
  for (uint32_t i = frame->values; i < parser->values.size; i++) {
    vec_push(args, parser->values.data[i]);
    vec_push(variables, new_variable(terms, term_sort(terms, vec_top(args))));
    parser->values.data[i] = read_cell(terms, vec_top(variables), indices.data, count);
  }
  const Term body = apply_head(parser, frame);
  Term lambda = body ? make_lambda(parser, indices.data, count, body, frame->offset) : NO_TERM;
  if (lambda)
    lambda = term_substitute(terms, lambda, args.size, variables.data, args.data);
  vec_free(indices);
  vec_free(variables);
  vec_free(args);
  return lambda;
}

Term next_as_array(Parser *parser, uint32_t offset) {
  const Frame frame = {
      .name = next_name(parser), .offset = token_offset(parser), .values = parser->values.size};
  if (!frame.name)
    return NO_TERM;
  const uint32_t newest = name_info(&parser->scope->names, frame.name)->function;
  if (!newest)
    return fail_unknown(parser, frame.offset, "function", frame.name);
  const Binding *binding = scope_binding(parser->scope, newest);
  if (binding->kind != BINDING_FUNCTION || binding->term || binding->older)
    return fail_at(parser, frame.offset,
                   "as-array needs a function with arguments and one signature, found %s",
                   show_name(parser, frame.name));
  const SymbolInfo function = *symbol_info(parser->terms, binding->symbol);
  for (uint32_t i = 0; i < function.arity; i++)
    vec_push(parser->values, new_variable(parser->terms, function.domain[i]));
  const Term body = apply_binding(parser, &frame, false);
  const Term lambda =
      body ? make_lambda(parser, parser->values.data + frame.values, function.arity, body, offset)
           : NO_TERM;
  parser->values.size = frame.values;
  return lambda && next_close(parser) ? lambda : NO_TERM;
}

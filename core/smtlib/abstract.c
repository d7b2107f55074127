/* Abstract values, such as (as @S_0 S): how models name the elements of a declared sort.
 *
 * In get-value one means that element of the last model. Anywhere else it declares a constant, and
 * each check assumes that those of one sort differ. So a model can be read back in, and the solver
 * never meets an element. Z3's dialect also has the form S!val!0.
 */
#include "smtlib/parser.h"

enum { MOST_DIGITS = 9 };

/* The sort that a bare @S_0 mentions, if S has no parameters. */
static Sort mentioned_sort(const Scope *scope, const char *text, size_t length) {
  const Name name = names_find(&scope->names, text, length);
  const uint32_t binding = name ? name_info(&scope->names, name)->sort : 0;
  if (!binding)
    return NO_SORT;
  const Shape body = scope_family(scope, scope_binding(scope, binding)->family)->body;
  return body && term_op(scope->shapes, body) == OP_ELEMENT ? term_payload(scope->shapes, body)
                                                            : NO_SORT;
}

/* The digits that the name ends in. */
static const char *number_in(const char *name) {
  const char *digits = name + strlen(name);
  while (digits > name && digits[-1] >= '0' && digits[-1] <= '9')
    digits--;
  return digits;
}

static Term named_element(Terms *terms, const char *name, Sort sort) {
  return term_element(terms, sort, (uint32_t)strtoul(number_in(name), NULL, 10));
}

static Term model_element(Parser *parser, const Frame *frame, Sort sort) {
  const Term named = named_element(parser->terms, scope_text(parser->scope, frame->name), sort);
  const Term element = permutation_origin(&parser->shown, named);
  if (term_payload(parser->terms, element) < domain_size(model_domains(parser->model), sort))
    return element;
  return fail_at(parser, frame->offset, "the model has no element %s",
                 show_name(parser, frame->name));
}

Term abstract_value(Parser *parser, const Frame *frame) {
  Terms *terms = parser->terms;
  const char *text = scope_text(parser->scope, frame->name);
  const char *digits = number_in(text);
  const bool marked = text[0] == '@';
  const char *separator = marked ? "_" : "!val!";
  const size_t fixed = marked + strlen(separator);
  const size_t length = (size_t)(digits - text);
  if ((!marked && parser->dialect != DIALECT_Z3) || !*digits || strlen(digits) > MOST_DIGITS ||
      length < fixed || strncmp(digits - strlen(separator), separator, strlen(separator)) != 0)
    return TERM_PENDING;
  Sort sort = frame->ascribed;
  if (!sort)
    sort = mentioned_sort(parser->scope, text + marked, length - fixed);
  if (!sort || sort_kind(terms, sort) != KIND_DECLARED)
    return TERM_PENDING;
  if (parser->model)
    return model_element(parser, frame, sort);
  Binding binding = {.kind = BINDING_ABSTRACT, .name = frame->name};
  binding.symbol = symbol_new(terms, SYMBOL_DECLARED, text, 0, NULL, sort);
  binding.term = term_apply(terms, binding.symbol, NULL);
  return declare_binding(parser, binding, frame->offset) ? binding.term : NO_TERM;
}

void abstract_distinctness(Scope *scope, IdVec *constants, IdVec *formulas) {
  const uint32_t count = scope->abstracts.size;
  if (!count)
    return;
  uint64_t *pairs = memory_allocate(count, sizeof *pairs);
  for (uint32_t i = 0; i < count; i++) {
    const Term constant = scope_binding(scope, scope->abstracts.data[i])->term;
    vec_push(*constants, constant);
    pairs[i] = map_pair(term_sort(scope->terms, constant), constant);
  }
  keys_sort(pairs, count);
  IdVec group = {0};
  for (uint32_t i = 0; i < count; i++) {
    vec_push(group, (Term)pairs[i]);
    if (i + 1 < count && pairs[i + 1] >> 32 == pairs[i] >> 32)
      continue;
    if (group.size > 1)
      vec_push(*formulas,
               term_make(scope->terms, OP_DISTINCT, SORT_BOOL, 0, group.size, group.data));
    vec_clear(group);
  }
  vec_free(group);
  free(pairs);
}

bool abstract_align(Parser *parser, Model *model, const IdVec *constants) {
  Terms *terms = parser->terms;
  permutation_free(&parser->shown);
  model_number_elements(model, &parser->shown);
  vec_each (constant, *constants) {
    if (sort_info(terms, term_sort(terms, *constant))->undecided)
      continue;
    const Term element = model_evaluate(model, *constant);
    if (!element)
      return fail_interrupted(parser);
    const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, *constant));
    permutation_set(&parser->shown, element, named_element(terms, symbol->name, symbol->range));
  }
  return true;
}

/* :named. Each reading of a quantifier has variables of its own, which occur nowhere outside it. */
#include "smtlib/parser.h"

static bool is_local(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_VARIABLE || term_op(terms, term) == OP_PARAMETER;
}

static uint32_t variable_count(const Terms *terms, Term term) {
  return op_has(term_op(terms, term), TRAIT_BINDER) ? term_arity(terms, term) - 1 : 0;
}

/* The walk meets a quantifier before its variables, so a variable that is new to it is free. */
static bool check_closed(Parser *parser, Term root, uint32_t offset) {
  const Terms *terms = parser->terms;
  IdVec stack = {0};
  Map seen = {0};
  bool closed = true;
  vec_push(stack, root);
  while (closed && stack.size) {
    const Term term = vec_pop(stack);
    if (!term_is_open(terms, term) || !map_add(&seen, term))
      continue;
    for (uint32_t i = 0; i < variable_count(terms, term); i++)
      map_add(&seen, term_arg(terms, term, i));
    ids_append(&stack, term_args(terms, term), term_arity(terms, term));
    closed = is_local(terms, term)
                 ? fail_at(parser, offset, "a named term may not mention a bound variable")
                 : parser_spend(parser, 1 + term_arity(terms, term));
  }
  vec_free(stack);
  map_free(&seen);
  return closed;
}

static bool have_same_head(const Terms *terms, Term a, Term b) {
  return term_op(terms, a) == term_op(terms, b) && term_sort(terms, a) == term_sort(terms, b) &&
         term_payload(terms, a) == term_payload(terms, b) &&
         term_arity(terms, a) == term_arity(terms, b);
}

/* Whether two closed terms differ only in their variables. Two variables match if their quantifiers
 * have paired them, and any other leaf matches only itself. It may record a failure. */
static bool are_variants(Parser *parser, Term first, Term second) {
  const Terms *terms = parser->terms;
  IdVec stack = {0};
  Map paired = {0};
  bool same = true;
  ids_append(&stack, (Term[]){first, second}, 2);
  while (same && stack.size) {
    const Term b = vec_pop(stack);
    const Term a = vec_pop(stack);
    if (a == b || !map_add(&paired, map_pair(a, b)))
      continue;
    same = term_arity(terms, a) && have_same_head(terms, a, b) &&
           parser_spend(parser, 1 + term_arity(terms, a));
    for (uint32_t i = 0; same && i < term_arity(terms, a); i++) {
      const Term pair[] = {term_arg(terms, a, i), term_arg(terms, b, i)};
      same = term_sort(terms, pair[0]) == term_sort(terms, pair[1]);
      if (i < variable_count(terms, a))
        map_add(&paired, map_pair(pair[0], pair[1]));
      else
        ids_append(&stack, pair, 2);
    }
  }
  vec_free(stack);
  map_free(&paired);
  return same;
}

static bool repeats_label(Parser *parser, Name name, Term term) {
  const uint32_t newest = name_info(&parser->scope->names, name)->function;
  if (!parser->labels_persist || !newest)
    return false;
  const Binding *binding = scope_binding(parser->scope, newest);
  return binding->kind == BINDING_LABEL && are_variants(parser, binding->term, term);
}

bool bind_label(Parser *parser, Name name, Term term, uint32_t offset) {
  const Binding binding = {.kind = BINDING_LABEL, .name = name, .term = term};
  return repeats_label(parser, name, term) ||
         (!parser->failure.result && declare_binding(parser, binding, offset));
}

bool next_label(Parser *parser, Term term) {
  const Name name = next_name(parser);
  const uint32_t offset = token_offset(parser);
  if (!name || (parser->binders && !check_closed(parser, term, offset)))
    return false;
  const uint32_t annotation = vec_top(parser->frames).offset;
  if (!parser->labels.size || vec_top(parser->labels).annotation != annotation)
    vec_push(parser->labels, (Label){name, term, annotation});
  return bind_label(parser, name, term, offset);
}

Name label_of(const Parser *parser, Term term) {
  for (uint32_t i = parser->labels.size; i--;)
    if (parser->labels.data[i].term == term)
      return parser->labels.data[i].name;
  return NO_NAME;
}

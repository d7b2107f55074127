/* let, quantifiers and annotations. A let leaves no trace: its names stand for their terms. */
#include "smtlib/parser.h"

void bind_local(Parser *parser, Name name, Term term) {
  NameInfo *info = name_info(&parser->scope->names, name);
  vec_push(parser->locals, (Local){name, info->local});
  info->local = term;
}

void unbind_locals(Parser *parser, uint32_t height) {
  while (parser->locals.size > height) {
    const Local local = vec_pop(parser->locals);
    name_info(&parser->scope->names, local.name)->local = local.hidden;
  }
}

static Term close_binder(Parser *parser, Term term) {
  if (!next_close(parser))
    return NO_TERM;
  const Frame *frame = &vec_top(parser->frames);
  unbind_locals(parser, frame->locals);
  parser->values.size = frame->values;
  parser->frames.size--;
  return term;
}

/* The bindings are parallel, so names and terms wait among the values until all have been read. */
static Term next_let_binding(Parser *parser) {
  if (next_token(parser) != TOKEN_CLOSE) {
    if (!read_open(parser) || !next_name(parser))
      return NO_TERM;
    vec_push(parser->values, parser->name);
    return TERM_PENDING;
  }
  Frame *frame = &vec_top(parser->frames);
  for (uint32_t i = frame->values; i < parser->values.size; i += 2)
    bind_local(parser, parser->values.data[i], parser->values.data[i + 1]);
  parser->values.size = frame->values;
  frame->kind = FRAME_LET_BODY;
  return TERM_PENDING;
}

Term open_let(Parser *parser) {
  return next_open(parser) ? next_let_binding(parser) : NO_TERM;
}

Term resume_let(Parser *parser, Term term) {
  if (vec_top(parser->frames).kind == FRAME_LET_BODY)
    return close_binder(parser, term);
  vec_push(parser->values, term);
  return next_close(parser) ? next_let_binding(parser) : NO_TERM;
}

static Term new_local(Parser *parser, Op op, Name name, Sort sort, uint32_t position) {
  if (op == OP_PARAMETER)
    return term_make(parser->terms, OP_PARAMETER, sort, position, 0, NULL);
  const char *text = scope_text(parser->scope, name);
  return term_apply(parser->terms, symbol_new(parser->terms, SYMBOL_VARIABLE, text, 0, NULL, sort),
                    NULL);
}

bool read_sorted_names(Parser *parser, Op op) {
  if (!read_open(parser))
    return false;
  for (uint32_t position = 0; next_token(parser) != TOKEN_CLOSE; position++) {
    if (!read_open(parser) || !next_name(parser))
      return false;
    const Name name = parser->name;
    if (op == OP_PARAMETER && name_info(&parser->scope->names, name)->local)
      return fail_at(parser, token_offset(parser), "the parameter %s is listed twice",
                     show_name(parser, name));
    next_token(parser);
    const Sort sort = read_sort(parser);
    if (!sort || !next_close(parser))
      return false;
    const Term local = new_local(parser, op, name, sort, position);
    bind_local(parser, name, local);
    vec_push(parser->values, local);
  }
  return true;
}

Term open_quantifier(Parser *parser) {
  next_token(parser);
  if (!read_sorted_names(parser, OP_VARIABLE))
    return NO_TERM;
  if (parser->values.size == vec_top(parser->frames).values)
    return fail_expected(parser, "a sorted variable");
  vec_top(parser->frames).index_count = parser->values.size - vec_top(parser->frames).values;
  parser->binders++;
  return TERM_PENDING;
}

Term resume_quantifier(Parser *parser, Term body) {
  const Frame *frame = &vec_top(parser->frames);
  const Sort sort = term_sort(parser->terms, body);
  if (sort != SORT_BOOL)
    return fail_at(parser, frame->offset, "the body of a quantifier: expected Bool, found %s",
                   show_sort(parser, sort));
  parser->binders--;
  body = take_attributes(parser, body);
  vec_push(parser->values, body);
  const Op op = frame->name == NAME_FORALL ? OP_FORALL : OP_EXISTS;
  return close_binder(parser, term_make(parser->terms, op, SORT_BOOL, 0,
                                        parser->values.size - frame->values,
                                        parser->values.data + frame->values));
}

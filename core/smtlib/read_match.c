/* match becomes a chain of ite over testers, and a pattern's variables stand for selectors.
 *
 * The frame's values are the subject and then, for each case, its constructor (NO_SYMBOL for a
 * variable) and its body.
 */
#include "smtlib/parser.h"

static Term subject_of(const Parser *parser) {
  return parser->values.data[vec_top(parser->frames).values];
}

static Symbol named_constructor(const Parser *parser) {
  const Sort datatype = term_sort(parser->terms, subject_of(parser));
  return scope_find_member(parser->scope, parser->name, SYMBOL_CONSTRUCTOR, datatype);
}

static bool read_variable(Parser *parser, Term value) {
  if (at_word(parser, NAME_UNDERSCORE))
    return true;
  if (!read_name(parser))
    return false;
  bind_local(parser, parser->name, value);
  return true;
}

static bool fail_field_count(Parser *parser, uint32_t offset, Name name, uint32_t arity) {
  return fail_at(parser, offset, "the pattern needs a variable for each field of %s, which has %u",
                 show_name(parser, name), arity);
}

static bool next_constructor_pattern(Parser *parser) {
  Terms *terms = parser->terms;
  const Term subject = subject_of(parser);
  const Name name = next_name(parser);
  const uint32_t offset = token_offset(parser);
  if (!name)
    return false;
  const Symbol constructor = named_constructor(parser);
  if (!constructor)
    return fail_at(parser, offset, "%s is not a constructor of %s", show_name(parser, name),
                   show_sort(parser, term_sort(terms, subject)));
  const uint32_t arity = symbol_info(terms, constructor)->arity;
  uint32_t count = 0;
  for (; next_token(parser) != TOKEN_CLOSE && count < arity; count++)
    if (!read_variable(parser,
                       term_apply(terms, constructor_selector(constructor, count), &subject)))
      return false;
  vec_push(parser->values, constructor);
  return (count == arity && parser->token == TOKEN_CLOSE) ||
         fail_field_count(parser, offset, name, arity);
}

static bool next_pattern(Parser *parser) {
  if (next_token(parser) == TOKEN_OPEN)
    return next_constructor_pattern(parser);
  const Symbol constructor = at_name(parser) ? named_constructor(parser) : NO_SYMBOL;
  vec_push(parser->values, constructor);
  if (!constructor)
    return read_variable(parser, subject_of(parser));
  const uint32_t arity = symbol_info(parser->terms, constructor)->arity;
  return !arity || fail_field_count(parser, token_offset(parser), parser->name, arity);
}

/* How many cases it takes to cover every constructor, or zero after a failure. */
static uint32_t count_needed(Parser *parser, const uint32_t *cases, size_t count) {
  const IdVec *constructors =
      &sort_info(parser->terms, term_sort(parser->terms, subject_of(parser)))->constructors;
  Map covered = {0};
  uint32_t needed = 0;
  for (size_t i = 0; !needed && i < count; i++)
    if (!cases[2 * i] || (map_add(&covered, cases[2 * i]) && covered.size == constructors->size))
      needed = (uint32_t)i + 1;
  for (uint32_t i = 0; !needed && i < constructors->size; i++) {
    if (map_get(&covered, constructors->data[i]))
      continue;
    const char *text = symbol_info(parser->terms, constructors->data[i])->name;
    fail_at(parser, vec_top(parser->frames).offset, "the match has no case for %s",
            show_name(parser, names_intern(&parser->scope->names, text, strlen(text))));
    break;
  }
  map_free(&covered);
  return needed;
}

static Term lower(Parser *parser) {
  Terms *terms = parser->terms;
  const Frame *frame = &vec_top(parser->frames);
  const Term subject = subject_of(parser);
  const uint32_t *cases = parser->values.data + frame->values + 1;
  const size_t count = (parser->values.size - frame->values) / 2;
  const size_t needed = count_needed(parser, cases, count);
  if (!needed)
    return NO_TERM;
  Sort sort = term_sort(terms, cases[1]);
  for (size_t i = 1; i < count; i++) {
    const Sort found = term_sort(terms, cases[2 * i + 1]);
    if (sort_fits(sort, found))
      sort = found;
    else if (!sort_fits(found, sort))
      return fail_at(parser, frame->offset, "case %zu of the match: expected %s, found %s", i + 1,
                     show_sort(parser, sort), show_sort(parser, found));
  }
  Term result = term_coerce(terms, cases[2 * needed - 1], sort);
  for (size_t i = needed - 1; i--;) {
    const Term test = term_make(terms, OP_IS, SORT_BOOL, cases[2 * i], 1, &subject);
    const Term body = term_coerce(terms, cases[2 * i + 1], sort);
    result = term_make(terms, OP_ITE, sort, 0, 3, (Term[]){test, body, result});
  }
  return result;
}

Term resume_match(Parser *parser, Term term) {
  Frame *frame = &vec_top(parser->frames);
  const Sort sort = term_sort(parser->terms, term);
  const bool is_subject = frame->kind == FRAME_MATCH_SUBJECT;
  if (is_subject && sort_kind(parser->terms, sort) != KIND_DATATYPE)
    return fail_at(parser, frame->offset, "the subject of a match: expected a datatype, found %s",
                   show_sort(parser, sort));
  frame->kind = FRAME_MATCH_CASE;
  vec_push(parser->values, term);
  unbind_locals(parser, frame->locals);
  if (!(is_subject ? next_open(parser) : next_close(parser)))
    return NO_TERM;
  if (next_token(parser) != TOKEN_CLOSE)
    return read_open(parser) && next_pattern(parser) ? TERM_PENDING : NO_TERM;
  const Term result = next_close(parser) ? lower(parser) : NO_TERM;
  parser->values.size = frame->values;
  parser->frames.size--;
  return result;
}

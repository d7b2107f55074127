/* Terms. Each open parenthesis is a frame, and finished subterms wait on the stack of values. A
 * step takes one token and gives a term or TERM_PENDING; a term is then handed to the frame above.
 */
#include "smtlib/parser.h"

static inline Frame *push_frame(Parser *parser, FrameKind kind, uint32_t offset) {
  vec_push(parser->frames, (Frame){.kind = kind,
                                   .name = parser->name,
                                   .offset = offset,
                                   .values = parser->values.size,
                                   .locals = parser->locals.size});
  return &vec_top(parser->frames);
}

static inline Term close_application(Parser *parser) {
  const Frame *frame = &vec_top(parser->frames);
  const Term term = frame->mapped ? apply_map(parser, frame) : apply_head(parser, frame);
  parser->values.size = frame->values;
  parser->frames.size--;
  return term;
}

static Term next_cardinality(Parser *parser) {
  next_token(parser);
  const uint32_t offset = token_offset(parser);
  const Sort sort = read_sort(parser);
  uint32_t bound = 0;
  if (!sort)
    return NO_TERM;
  if (sort_kind(parser->terms, sort) != KIND_DECLARED)
    return fail_at(parser, offset, "fmf.card: expected a declared sort, found %s",
                   show_sort(parser, sort));
  next_token(parser);
  if (!read_index(parser, &bound) || !next_close(parser))
    return NO_TERM;
  return bound ? term_at_most(parser->terms, sort, bound) : TERM_FALSE;
}

static bool is_indexed_by_name(Name name) {
  return name == NAME_IS || name == NAME_UPDATE || name == NAME_UPDATE_FIELD;
}

static bool read_one_index(Parser *parser, Name name, uint32_t *index) {
  if (is_indexed_by_name(name))
    return (*index = read_name(parser));
  if (name != NAME_DIVISIBLE)
    return read_index(parser, index);
  if (parser->token != TOKEN_NUMBER)
    return fail_expected(parser, "a numeral");
  *index = read_number(parser);
  return *index &&
         (term_sort(parser->terms, *index) == SORT_INT || fail_expected(parser, "a numeral"));
}

static bool takes_indices(Parser *parser, Name name) {
  NameInfo *info = name_info(&parser->scope->names, name);
  if (is_indexed_by_name(name))
    return true;
  if (!info->signature)
    info->signature = signature_named(info->text);
  return info->signature || is_stand_in(info->text);
}

/* The rest of (_ name index ...), from its name. */
static bool read_indices(Parser *parser, Frame *frame) {
  frame->name = parser->name;
  if (!takes_indices(parser, frame->name))
    return fail_unknown(parser, token_offset(parser), "indexed symbol", frame->name);
  next_token(parser);
  do {
    if (frame->index_count == COUNT_OF(frame->indices))
      return fail_expected(parser, ")");
    if (!read_one_index(parser, frame->name, &frame->indices[frame->index_count++]))
      return false;
  } while (next_token(parser) != TOKEN_CLOSE);
  return true;
}

/* The rest of (as identifier sort). */
static bool next_ascription(Parser *parser, Frame *frame) {
  if (next_token(parser) != TOKEN_OPEN) {
    frame->name = read_name(parser);
    if (!frame->name)
      return false;
  } else if (!next_token(parser) || !at_word(parser, NAME_UNDERSCORE)) {
    return fail_expected(parser, "_");
  } else if (!next_name(parser) || !read_indices(parser, frame)) {
    return false;
  }
  next_token(parser);
  frame->ascribed = read_sort(parser);
  return frame->ascribed && next_close(parser);
}

static Term next_indexed_constant(Parser *parser, uint32_t offset) {
  const Name name = next_name(parser);
  if (!name)
    return NO_TERM;
  if (is_bitvec_numeral(parser, name))
    return next_bitvec_numeral(parser, name);
  if (name == NAME_CARD)
    return next_cardinality(parser);
  if (name == NAME_AS_ARRAY)
    return next_as_array(parser, offset);
  return read_indices(parser, push_frame(parser, FRAME_APPLY, offset)) ? close_application(parser)
                                                                       : NO_TERM;
}

/* A name, or the rest of (_ name index ...) after its parenthesis. */
static bool read_identifier(Parser *parser, Frame *frame) {
  if (at_word(parser, NAME_UNDERSCORE))
    return next_name(parser) && read_indices(parser, frame);
  frame->name = read_name(parser);
  return frame->name;
}

/* The rest of (_ map f), (_ map (_ f index ...)) or (_ map (f (sort ...) sort)). The arguments pick
 * among the signatures of f: Boogie gives the wrong range for comparisons. */
static bool next_mapped_function(Parser *parser, Frame *frame) {
  frame->mapped = true;
  if (next_token(parser) != TOKEN_OPEN)
    return (frame->name = read_name(parser)) && next_close(parser);
  next_token(parser);
  if (!read_identifier(parser, frame))
    return false;
  if (frame->index_count)
    return next_close(parser);
  if (!next_open(parser))
    return false;
  while (next_token(parser) != TOKEN_CLOSE)
    if (!read_sort(parser))
      return false;
  next_token(parser);
  return read_sort(parser) && next_close(parser) && next_close(parser);
}

/* After the second parenthesis of ((_ ...) ...) or ((as ...) ...). */
static Term next_compound_head(Parser *parser, uint32_t offset) {
  Frame *frame = push_frame(parser, FRAME_APPLY, offset);
  next_token(parser);
  if (at_word(parser, NAME_AS))
    return next_ascription(parser, frame) ? TERM_PENDING : NO_TERM;
  if (!at_word(parser, NAME_UNDERSCORE))
    return fail_expected(parser, "_ or as, in the place of a function");
  if (!next_name(parser))
    return NO_TERM;
  const bool read =
      parser->name == NAME_MAP ? next_mapped_function(parser, frame) : read_indices(parser, frame);
  return read ? TERM_PENDING : NO_TERM;
}

static Term open_special(Parser *parser, uint32_t offset) {
  if (parser->token == TOKEN_OPEN)
    return next_compound_head(parser, offset);
  switch (parser->token == TOKEN_SYMBOL ? parser->name : NO_NAME) {
  case NAME_LET:
    push_frame(parser, FRAME_LET_VALUE, offset);
    return open_let(parser);
  case NAME_FORALL:
  case NAME_EXISTS:
    push_frame(parser, FRAME_QUANTIFIER, offset);
    return open_quantifier(parser);
  case NAME_MATCH:
    push_frame(parser, FRAME_MATCH_SUBJECT, offset);
    return TERM_PENDING;
  case NAME_BANG:
    push_frame(parser, FRAME_ANNOTATION, offset);
    return TERM_PENDING;
  case NAME_UNDERSCORE:
    return next_indexed_constant(parser, offset);
  case NAME_AS:
    return next_ascription(parser, push_frame(parser, FRAME_APPLY, offset))
               ? close_application(parser)
               : NO_TERM;
  default:
    return fail_expected(parser, "a function");
  }
}

/* An unknown function is reported before its arguments, which may be of an unknown theory too. */
static bool check_function(Parser *parser, NameInfo *info) {
  info->signature = signature_named(info->text);
  if (info->signature || info->local || !strncmp(info->text, "is-", 3) || is_stand_in(info->text))
    return true;
  return fail_unknown(parser, token_offset(parser), "function", parser->name);
}

static inline Term open_term(Parser *parser) {
  const uint32_t offset = token_offset(parser);
  next_token_inline(parser);
  if (!at_name(parser))
    return open_special(parser, offset);
  NameInfo *info = name_info(&parser->scope->names, parser->name);
  if (!info->signature && !info->function) {
    /* It is no reserved word, so a script may have declared it. */
    if (parser->name == NAME_LAMBDA && !info->local) {
      push_frame(parser, FRAME_LAMBDA, offset);
      return open_lambda(parser);
    }
    if (!check_function(parser, info))
      return NO_TERM;
  }
  push_frame(parser, FRAME_APPLY, offset);
  return TERM_PENDING;
}

static inline Term read_constant(Parser *parser) {
  const NameInfo *info = name_info(&parser->scope->names, parser->name);
  if (info->local)
    return info->local;
  if (info->function) {
    const Binding *binding = scope_binding(parser->scope, info->function);
    if (binding->term && !binding->older && !binding->expansion)
      return binding->term;
  }
  push_frame(parser, FRAME_APPLY, token_offset(parser));
  return close_application(parser);
}

static inline Term read_step(Parser *parser) {
  if (parser->token == TOKEN_OPEN)
    return open_term(parser);
  if (at_name(parser))
    return read_constant(parser);
  if (parser->token == TOKEN_CLOSE && parser->frames.size &&
      vec_top(parser->frames).kind == FRAME_APPLY)
    return close_application(parser);
  if (parser->token == TOKEN_NUMBER)
    return read_number(parser);
  if (parser->token == TOKEN_STRING)
    return read_string_literal(parser);
  return fail_expected(parser, "a term");
}

static Term resume(Parser *parser, Term term) {
  switch (vec_top(parser->frames).kind) {
  case FRAME_LET_VALUE:
  case FRAME_LET_BODY:
    return resume_let(parser, term);
  case FRAME_QUANTIFIER:
    return resume_quantifier(parser, term);
  case FRAME_LAMBDA:
    return resume_lambda(parser, term);
  case FRAME_ANNOTATION:
    return resume_annotation(parser, term);
  default:
    return resume_match(parser, term);
  }
}

Term read_term(Parser *parser) {
  vec_clear(parser->labels);
  parser->expansion_sum = parser->expansion_max = 0;
  return read_subterm(parser);
}

Term read_subterm(Parser *parser) {
  for (; parser_spend(parser, 1); next_token_inline(parser)) {
    Term term = read_step(parser);
    while (term != TERM_PENDING) {
      if (!term || !parser->frames.size)
        return term;
      if (vec_top(parser->frames).kind == FRAME_APPLY) {
        vec_push(parser->values, term);
        break;
      }
      term = resume(parser, term);
    }
  }
  return NO_TERM;
}

Term read_term_of_sort(Parser *parser, Sort sort, const char *what) {
  const uint32_t offset = token_offset(parser);
  const Term term = read_term(parser);
  if (!term)
    return NO_TERM;
  const Term coerced = term_coerce(parser->terms, term, sort);
  if (!coerced)
    fail_at(parser, offset, "%s: expected %s, found %s", what, show_sort(parser, sort),
            show_sort(parser, term_sort(parser->terms, term)));
  return coerced;
}

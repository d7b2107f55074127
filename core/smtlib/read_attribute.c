/* The attributes of (! term ...).
 *
 * Those that steer instantiation count where the term is the body of a quantifier. They never
 * change what a formula means, so one that cannot be read is skipped, like one that Decorum does
 * not know.
 */
#include "smtlib/parser.h"

static bool is_transparent(const Frame *frame) {
  return frame->kind == FRAME_LET_BODY || frame->kind == FRAME_ANNOTATION;
}

/* NULL unless the annotation on top of the frames is around a quantifier's body. */
static const Frame *annotated_quantifier(Parser *parser) {
  Frame *frames = parser->frames.data;
  uint32_t owner = parser->frames.size;
  while (owner && is_transparent(&frames[owner - 1]) && !frames[owner - 1].owner)
    owner--;
  const uint32_t unasked = owner;
  if (owner && is_transparent(&frames[owner - 1]))
    owner = frames[owner - 1].owner - 1;
  for (uint32_t i = unasked; i < parser->frames.size; i++)
    frames[i].owner = owner + 1;
  const Frame *frame = owner && !parser->in_pattern ? &frames[owner - 1] : NULL;
  const bool binds = frame && frame->kind == FRAME_QUANTIFIER &&
                     (frame->name == NAME_FORALL || frame->name == NAME_EXISTS);
  return binds ? frame : NULL;
}

/* Pushes terms up to the closing parenthesis, or just one, with the enclosing frames put aside. */
static bool read_pattern_terms(Parser *parser, bool listed) {
  __typeof__(parser->frames) outer = parser->frames;
  parser->frames = parser->spare_frames;
  parser->in_pattern = true;
  bool sound = !listed || parser->token == TOKEN_OPEN;
  while (sound && !(listed && next_token(parser) == TOKEN_CLOSE)) {
    const Term term = read_subterm(parser);
    sound = term;
    vec_push(parser->values, term);
    if (!listed)
      break;
  }
  parser->in_pattern = false;
  parser->spare_frames = parser->frames;
  vec_clear(parser->spare_frames);
  parser->frames = outer;
  return sound;
}

/* NO_TERM, with the token as it was, if it cannot be read. */
static Term read_pattern(Parser *parser, Op op) {
  const uint32_t offset = token_offset(parser);
  const uint32_t values = parser->values.size;
  const uint32_t locals = parser->locals.size;
  const uint32_t binders = parser->binders;
  Term pattern = NO_TERM;
  if (read_pattern_terms(parser, op == OP_PATTERN) && parser->values.size > values)
    pattern = term_make(parser->terms, op, SORT_BOOL, 0, parser->values.size - values,
                        parser->values.data + values);
  parser->values.size = values;
  if (!pattern && parser->failure.result != DECORUM_INTERRUPTED) {
    parser->failure.result = DECORUM_OK;
    parser->binders = binders;
    unbind_locals(parser, locals);
    input_rewind(parser->input, offset);
    next_token(parser);
  }
  return pattern;
}

static Symbol name_symbol(Parser *parser) {
  const char *text = scope_text(parser->scope, parser->name);
  return symbol_new(parser->terms, SYMBOL_DECLARED, text, 0, NULL, SORT_BOOL);
}

static Term read_weight(Parser *parser) {
  const Input *input = parser->input;
  const size_t length = (size_t)(input->cursor - input->token);
  if (parser->token != TOKEN_NUMBER || length > 6 || strspn(input->token, "0123456789") != length)
    return NO_TERM;
  return term_make(parser->terms, OP_WEIGHT, SORT_BOOL, (uint32_t)strtoul(input->token, NULL, 10),
                   0, NULL);
}

/* The current token starts the value. Pushes an attribute for the quantifier's body, if it is one.
 */
static bool read_attribute(Parser *parser, Name keyword, Term *term) {
  const bool named = parser->token == TOKEN_SYMBOL || parser->token == TOKEN_QUOTED;
  const bool formula = term_sort(parser->terms, *term) == SORT_BOOL;
  const Frame *quantifier = formula ? annotated_quantifier(parser) : NULL;
  Term attribute = NO_TERM;
  if (formula && named && (keyword == NAME_LBLPOS || keyword == NAME_LBLNEG)) {
    const Op op = keyword == NAME_LBLPOS ? OP_LABEL_TRUE : OP_LABEL_FALSE;
    *term = term_make(parser->terms, op, SORT_BOOL, name_symbol(parser), 1, term);
  } else if (quantifier && named && (keyword == NAME_QID || keyword == NAME_SKOLEMID)) {
    const Symbol name = name_symbol(parser);
    for (uint32_t i = quantifier->values; i < quantifier->values + quantifier->index_count; i++) {
      SymbolInfo *variable =
          &parser->terms->symbols.data[term_payload(parser->terms, parser->values.data[i])];
      *(keyword == NAME_QID ? &variable->qid : &variable->skolemid) = name;
    }
  } else if (quantifier && keyword == NAME_WEIGHT) {
    attribute = read_weight(parser);
  } else if (quantifier && (keyword == NAME_PATTERN || keyword == NAME_NO_PATTERN)) {
    attribute = read_pattern(parser, keyword == NAME_PATTERN ? OP_PATTERN : OP_NO_PATTERN);
    parser->terms->has_triggers |= attribute && keyword == NAME_PATTERN;
  }
  if (attribute)
    vec_push(parser->attributes, attribute);
  return attribute || (!parser->failure.result && read_skipped(parser));
}

Term resume_annotation(Parser *parser, Term term) {
  next_token(parser);
  while (parser->token != TOKEN_CLOSE) {
    if (parser->token != TOKEN_KEYWORD)
      return fail_expected(parser, "an attribute");
    const Name keyword = parser->name;
    if (keyword == NAME_NAMED) {
      if (!next_label(parser, term))
        return NO_TERM;
    } else if (next_token(parser) == TOKEN_KEYWORD || parser->token == TOKEN_CLOSE) {
      continue;
    } else if (!read_attribute(parser, keyword, &term)) {
      return NO_TERM;
    }
    next_token(parser);
  }
  parser->frames.size--;
  return term;
}

Term take_attributes(Parser *parser, Term body) {
  IdVec *attributes = &parser->attributes;
  if (!attributes->size || parser->in_pattern)
    return body;
  vec_push(*attributes, body);
  memmove(attributes->data + 1, attributes->data, (attributes->size - 1) * sizeof(Term));
  attributes->data[0] = body;
  body = term_make(parser->terms, OP_ANNOTATED, SORT_BOOL, 0, attributes->size, attributes->data);
  vec_clear(*attributes);
  return body;
}

/* What the head of an application means. A local name comes first, then the script's declarations,
 * then the theories; so a script can use `union` or `abs` for its own ends. */
#include "smtlib/parser.h"

/* Arguments do not record their places, so this reads the application again. */
static uint32_t argument_offset(Parser *parser, const Frame *frame, uint32_t position) {
  Input *input = parser->input;
  input_rewind(input, frame->offset + 1);
  for (uint32_t i = 0; i <= position; i++)
    lexer_skip(input, lexer_next(input));
  lexer_next(input);
  return token_offset(parser);
}

bool fail_argument(Parser *parser, const Frame *frame, uint32_t position, const char *expected) {
  const Sort found = term_sort(parser->terms, parser->values.data[frame->values + position]);
  return fail_at(parser, argument_offset(parser, frame, position),
                 "argument %u of %s: expected %s, found %s", position + 1,
                 show_name(parser, frame->name), expected, show_sort(parser, found));
}

bool fail_arity(Parser *parser, const Frame *frame, const char *bound, uint32_t expected) {
  return fail_at(parser, frame->offset, "%s takes %s%u argument%s, found %u",
                 show_name(parser, frame->name), bound, expected, expected == 1 ? "" : "s",
                 frame_arity(parser, frame));
}

__attribute__((cold)) static bool fail_mismatch(Parser *parser, const Frame *frame,
                                                const SortCheck *call) {
  const Signature *signature = call->signature;
  switch (call->mismatch) {
  case MISMATCH_ARITY:
    if (call->position)
      return fail_arity(parser, frame, "", call->position);
    return fail_arity(parser, frame, signature->max_arity == ANY_ARITY ? "at least " : "",
                      signature->min_arity);
  case MISMATCH_ARGUMENT:
    return fail_argument(parser, frame, call->position,
                         call->expected ? show_sort(parser, call->expected) : call->phrase);
  case MISMATCH_ASCRIPTION:
    return fail_at(parser, frame->offset, "%s must be written (as %s SORT), where SORT is %s",
                   signature->name, signature->name, call->phrase);
  case MISMATCH_INDEX:
    return fail_at(parser, frame->offset, "%s needs %s", signature->name, call->phrase);
  default:
    return fail_width(parser, frame->offset);
  }
}

static inline Term apply_signature(Parser *parser, const Frame *frame, const Signature *signature) {
  if (frame->index_count != signature->index_count)
    return fail_at(parser, frame->offset, "%s takes %u %s, found %u", signature->name,
                   signature->index_count, signature->index_count == 1 ? "index" : "indices",
                   frame->index_count);
  SortCheck call;
  call.terms = parser->terms;
  call.signature = signature;
  call.arity = frame_arity(parser, frame);
  call.args = call.arity ? parser->values.data + frame->values : NULL;
  call.indices[0] = frame->indices[0];
  call.indices[1] = frame->indices[1];
  call.ascribed = frame->ascribed;
  call.max_width = parser->settings->max_width;
  const Term term = signature_apply(&call);
  if (!term)
    return fail_mismatch(parser, frame, &call);
  const bool nests = op_has(signature->op, TRAIT_INDEX_FIRST);
  if (nests && !check_sort_depth(parser, term_sort(parser->terms, term), frame->offset))
    return NO_TERM;
  return term;
}

/* The constructor or selector `name` of the first argument's sort. */
static Symbol find_member(Parser *parser, const Frame *frame, Name name, SymbolKind kind,
                          uint32_t arity) {
  if (frame_arity(parser, frame) != arity)
    return fail_arity(parser, frame, "", arity);
  if (frame->index_count > 1)
    return fail_at(parser, frame->offset, "%s takes 1 index", show_name(parser, frame->name));
  const Sort sort = term_sort(parser->terms, parser->values.data[frame->values]);
  const Symbol member = scope_find_member(parser->scope, name, kind, sort);
  if (!member)
    fail_at(parser, frame->offset, "%s is not a %s of %s", show_name(parser, name),
            kind == SYMBOL_CONSTRUCTOR ? "constructor" : "selector", show_sort(parser, sort));
  return member;
}

static Term apply_tester(Parser *parser, const Frame *frame, Name name) {
  const Symbol constructor = find_member(parser, frame, name, SYMBOL_CONSTRUCTOR, 1);
  if (!constructor)
    return NO_TERM;
  return term_make(parser->terms, OP_IS, SORT_BOOL, constructor, 1,
                   parser->values.data + frame->values);
}

/* ((_ update field) record value) leaves a value of another constructor as it is. */
static Term apply_update(Parser *parser, const Frame *frame) {
  Terms *terms = parser->terms;
  const Symbol selector = find_member(parser, frame, frame->indices[0], SYMBOL_SELECTOR, 2);
  if (!selector)
    return NO_TERM;
  const SymbolInfo field = *symbol_info(terms, selector);
  const Term record = parser->values.data[frame->values];
  const Term value = term_coerce(terms, parser->values.data[frame->values + 1], field.range);
  if (!value)
    return fail_argument(parser, frame, 1, show_sort(parser, field.range));
  parser->values.size = frame->values;
  for (uint32_t i = 0; i < symbol_info(terms, field.constructor)->arity; i++) {
    const Symbol other = constructor_selector(field.constructor, i);
    vec_push(parser->values, other == selector ? value : term_apply(terms, other, &record));
  }
  const Term updated = term_apply(terms, field.constructor, parser->values.data + frame->values);
  const Term test = term_make(terms, OP_IS, SORT_BOOL, field.constructor, 1, &record);
  return term_make(terms, OP_ITE, field.domain[0], 0, 3, (Term[]){test, updated, record});
}

/* Spellings that need no declaration. TERM_PENDING if the name is none of them. */
static Term apply_spelling(Parser *parser, const Frame *frame) {
  const NameInfo *info = name_info(&parser->scope->names, frame->name);
  if (!strncmp(info->text, "is-", 3)) {
    const Name name = names_find(&parser->scope->names, info->text + 3, info->length - 3);
    if (name && name_info(&parser->scope->names, name)->function)
      return apply_tester(parser, frame, name);
  }
  if (frame_arity(parser, frame))
    return TERM_PENDING;
  if (is_negative_number(parser, frame->name))
    return negative_number(parser, frame->name, frame->offset);
  return abstract_value(parser, frame);
}

static Term apply_in_general(Parser *parser, const Frame *frame) {
  NameInfo *info = name_info(&parser->scope->names, frame->name);
  if (frame->index_count) {
    if (info->signature)
      return apply_signature(parser, frame, info->signature);
    if (is_stand_in(info->text))
      return apply_stand_in(parser, frame);
    return frame->name == NAME_IS ? apply_tester(parser, frame, frame->indices[0])
                                  : apply_update(parser, frame);
  }
  if (info->local && !frame_arity(parser, frame))
    return info->local;
  if (info->function) {
    const Term term = apply_binding(parser, frame, true);
    if (term != TERM_PENDING)
      return term;
  }
  if (!info->signature)
    info->signature = signature_named(info->text);
  if (info->signature && !(info->function && info->signature->index_count))
    return apply_signature(parser, frame, info->signature);
  const Term term = apply_spelling(parser, frame);
  if (term != TERM_PENDING)
    return term;
  if (info->function)
    return apply_binding(parser, frame, false);
  if (info->local)
    return fail_arity(parser, frame, "", 0);
  if (is_stand_in(scope_text(parser->scope, frame->name)))
    return apply_stand_in(parser, frame);
  return fail_unknown(parser, frame->offset, "symbol", frame->name);
}

Term apply_head(Parser *parser, const Frame *frame) {
  const NameInfo *info = name_info(&parser->scope->names, frame->name);
  const bool plain = info->signature && !info->function && !info->local;
  const Term term =
      plain ? apply_signature(parser, frame, info->signature) : apply_in_general(parser, frame);
  if (!term || !frame->ascribed)
    return term;
  const Term coerced = term_coerce(parser->terms, term, frame->ascribed);
  if (!coerced)
    fail_at(parser, frame->offset, "the sort of %s: expected %s, found %s",
            show_name(parser, frame->name), show_sort(parser, frame->ascribed),
            show_sort(parser, term_sort(parser->terms, term)));
  return coerced;
}

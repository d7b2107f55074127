/* Sort expressions. Aliases are expanded as they are read, so a shape never mentions one. */
#include "smtlib/print.h"
#include "term/walk.h"
#include "theory/theory.h"

typedef struct SortFrame {
  Family family;
  uint32_t offset;
  uint32_t values;
} SortFrame;

typedef VEC(SortFrame) SortFrames;

static Family read_family(Parser *parser) {
  if (!at_name(parser))
    return fail_expected(parser, "a sort");
  const uint32_t binding = name_info(&parser->scope->names, parser->name)->sort;
  if (!binding)
    return fail_unknown(parser, token_offset(parser), "sort", parser->name);
  return scope_binding(parser->scope, binding)->family;
}

static void push_parameters(Parser *parser, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    const Shape parameter = shape_parameter(parser->scope, i);
    vec_push(parser->values, parameter);
  }
}

bool spend_on_sorts(Parser *parser, uint32_t steps, uint32_t offset) {
  parser->sort_steps += steps;
  if (parser->sort_steps > parser->settings->max_expansion)
    return fail_expansion(parser, offset);
  return parser_spend(parser, steps);
}

/* A shape that is too deep ever to become a sort loses its parts, so aliases that double their
 * depth stay small. That is no error yet: an alias need not be used, and may ignore a parameter. */
static Shape shape_over(Scope *scope, Family family, uint32_t count, const Shape *arguments) {
  uint32_t depth = 0;
  for (uint32_t i = 0; i < count; i++)
    depth = MAX(depth, ids_get(&scope->shape_depths, arguments[i]));
  const Shape shape = depth < DEEPEST_SHAPE
                          ? term_make(scope->shapes, OP_APPLY, NO_SORT, family, count, arguments)
                          : shape_leaf(scope, NO_SORT);
  ids_set(&scope->shape_depths, shape, depth + 1);
  return shape;
}

typedef struct AliasExpansion {
  Rebuilder rebuilder;
  Parser *parser;
  SortFrame frame;
} AliasExpansion;

static Shape known_shape(Rebuilder *rebuilder, Shape shape) {
  const AliasExpansion *expansion = (AliasExpansion *)rebuilder;
  const Shape *arguments = expansion->parser->values.data + expansion->frame.values;
  if (term_op(rebuilder->terms, shape) == OP_PARAMETER)
    return arguments[term_payload(rebuilder->terms, shape)];
  return term_is_open(rebuilder->terms, shape) ? map_get(&rebuilder->results, shape) : shape;
}

static Shape expand_step(Rebuilder *rebuilder, Shape shape) {
  const AliasExpansion *expansion = (AliasExpansion *)rebuilder;
  const Terms *shapes = rebuilder->terms;
  const Shape *arguments = rebuild_arguments(rebuilder, shape);
  if (!arguments)
    return NO_SHAPE;
  const uint32_t before = terms_count(shapes);
  const Shape result = shape_over(expansion->parser->scope, term_payload(shapes, shape),
                                  term_arity(shapes, shape), arguments);
  rebuilder->failed =
      !spend_on_sorts(expansion->parser, terms_count(shapes) - before, expansion->frame.offset);
  return rebuilder->failed ? NO_SHAPE : result;
}

static Shape expand_alias(Parser *parser, const FamilyInfo *alias, SortFrame frame) {
  AliasExpansion expansion = {
      {parser->scope->shapes, parser->budget, expand_step, .known = known_shape}, parser, frame};
  const Shape shape = rebuild(&expansion.rebuilder, alias->body);
  rebuilder_free(&expansion.rebuilder);
  return shape || expansion.rebuilder.failed ? shape : fail_interrupted(parser);
}

static Shape apply_family(Parser *parser, SortFrame frame) {
  const FamilyInfo *family = scope_family(parser->scope, frame.family);
  if (parser->values.size == frame.values && parser->implicit_from &&
      frame.family >= parser->implicit_from)
    push_parameters(parser, family->arity);
  const uint32_t count = parser->values.size - frame.values;
  const bool several_indices = family->kind == FAMILY_CONTAINER &&
                               sort_class_table[family->container]->lambda && count > family->arity;
  if (count != family->arity && !several_indices)
    return fail_at(parser, frame.offset, "the sort %s takes %u parameter%s, found %u",
                   show_name(parser, family->name), family->arity, family->arity == 1 ? "" : "s",
                   count);
  Shape shape = family->body;
  if (family->kind != FAMILY_ALIAS)
    shape = shape_over(parser->scope, frame.family, count,
                       count ? parser->values.data + frame.values : NULL);
  else if (count)
    shape = expand_alias(parser, family, frame);
  parser->values.size = frame.values;
  return shape;
}

static bool is_indexed_sort(const SortClass *class, const char *name) {
  return class && class->indexed && !strcmp(class->name, name);
}

static Shape next_indexed_sort(Parser *parser) {
  if (!next_name(parser))
    return NO_SHAPE;
  int kind = 0;
  while (kind < KIND_COUNT &&
         !is_indexed_sort(sort_class_table[kind], scope_text(parser->scope, parser->name)))
    kind++;
  if (kind == KIND_COUNT)
    return next_stand_in_sort(parser);
  next_token(parser);
  const uint32_t width = read_width(parser);
  if (!width || !next_close(parser))
    return NO_SHAPE;
  return shape_leaf(parser->scope, sort_make(parser->terms, (SortKind)kind, width, NO_SORT));
}

static Shape read_step(Parser *parser, SortFrames *frames) {
  if (parser->token == TOKEN_CLOSE && frames->size)
    return apply_family(parser, vec_pop(*frames));
  SortFrame frame = {.offset = token_offset(parser), .values = parser->values.size};
  const bool applied = parser->token == TOKEN_OPEN;
  if (applied && next_token(parser) && at_word(parser, NAME_UNDERSCORE))
    return next_indexed_sort(parser);
  const Shape stand_in = applied || !at_name(parser) ? NO_SHAPE : stand_in_shape(parser);
  if (stand_in)
    return stand_in;
  frame.family = read_family(parser);
  if (!frame.family)
    return NO_SHAPE;
  if (!applied)
    return apply_family(parser, frame);
  vec_push(*frames, frame);
  return TERM_PENDING;
}

Shape read_shape(Parser *parser) {
  SortFrames frames = {0};
  for (;; next_token(parser)) {
    const Shape shape = parser_spend(parser, 1) ? read_step(parser, &frames) : NO_SHAPE;
    if (!shape || !frames.size) {
      if (frames.data)
        vec_free(frames);
      return shape;
    }
    if (shape != TERM_PENDING)
      vec_push(parser->values, shape);
  }
}

Sort read_sort(Parser *parser) {
  const uint32_t offset = token_offset(parser);
  const Shape shape = read_shape(parser);
  return shape ? ground_shape(parser, shape, offset) : NO_SORT;
}

/* A script may take the name of a theory's sort, as it could under a logic without that theory. */
bool check_new_sort(Parser *parser, Name name, uint32_t offset) {
  const Scope *scope = parser->scope;
  if (name_info(&scope->names, name)->sort < scope->theory_sorts &&
      strcmp(scope_text(scope, name), "Bool") != 0)
    return true;
  return fail_at(parser, offset, "the sort %s is already declared", show_name(parser, name));
}

Sort declare_plain_sort(Parser *parser, Name name) {
  Scope *scope = parser->scope;
  parser->scratch.size = 0;
  print_symbol(&parser->scratch, scope_text(scope, name));
  const Sort sort = sort_declare(scope->terms, text_string(&parser->scratch));
  vec_push(scope->sorts, sort);
  const Family family = scope_bind_family(
      scope, (FamilyInfo){.kind = FAMILY_ALIAS, .name = name, .body = shape_leaf(scope, sort)});
  ids_set(&scope->declared_by, sort, family);
  return sort;
}

bool read_sort_parameters(Parser *parser, uint32_t *count) {
  Scope *scope = parser->scope;
  const uint32_t first = scope->bindings.size;
  if (!read_open(parser))
    return false;
  for (*count = 0; next_token(parser) != TOKEN_CLOSE; ++*count) {
    const Name name = read_name(parser);
    if (!name)
      return false;
    if (name_info(&scope->names, name)->sort >= first)
      return fail_at(parser, token_offset(parser), "the parameter %s is listed twice",
                     show_name(parser, name));
    const Shape parameter = shape_parameter(scope, *count);
    scope_bind_family(scope, (FamilyInfo){.kind = FAMILY_ALIAS, .name = name, .body = parameter});
  }
  return true;
}

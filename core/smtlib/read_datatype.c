/* Datatype declarations, in the syntax of SMT-LIB 2.6 and in the one before it:
 *
 *   (declare-datatypes ((List 1)) ((par (X) ((nil) (cons (head X) (tail (List X)))))))
 *   (declare-datatypes (X) ((List nil (cons (head X) (tail List)))))
 *
 * A declaration is checked by making one instance of it, with Bool for every parameter.
 */
#include "smtlib/parser.h"

static bool read_datatype_name(Parser *parser) {
  const Name name = read_name(parser);
  if (!name || !check_new_sort(parser, name, token_offset(parser)))
    return false;
  scope_bind_family(parser->scope, (FamilyInfo){.kind = FAMILY_DATATYPE, .name = name});
  return true;
}

static bool read_field(Parser *parser) {
  if (!read_open(parser) || !next_name(parser))
    return false;
  FieldShape field = {.name = parser->name, .offset = token_offset(parser)};
  next_token(parser);
  field.shape = read_shape(parser);
  vec_push(parser->scope->fields, field);
  return field.shape && next_close(parser);
}

static bool read_constructor(Parser *parser) {
  Scope *scope = parser->scope;
  const bool listed = parser->token == TOKEN_OPEN;
  if (!(listed ? next_name(parser) : read_name(parser)))
    return false;
  ConstructorShape constructor = {
      .name = parser->name, .offset = token_offset(parser), .first_field = scope->fields.size};
  for (; listed && next_token(parser) != TOKEN_CLOSE; constructor.field_count++)
    if (!read_field(parser))
      return false;
  vec_push(scope->constructors, constructor);
  return parser_spend(parser, 1);
}

/* From the first constructor to the parenthesis after the last. */
static bool read_constructors(Parser *parser, Family family) {
  Scope *scope = parser->scope;
  const uint32_t first = scope->constructors.size;
  if (parser->token == TOKEN_CLOSE)
    return fail_expected(parser, "a constructor");
  do {
    if (!read_constructor(parser))
      return false;
  } while (next_token(parser) != TOKEN_CLOSE);
  scope_family(scope, family)->first_constructor = first;
  scope_family(scope, family)->constructor_count = scope->constructors.size - first;
  return true;
}

/* `announced` says that the arity was given before. */
static bool read_body(Parser *parser, Family family, bool announced) {
  Scope *scope = parser->scope;
  const uint32_t offset = token_offset(parser);
  const uint32_t bindings = scope->bindings.size;
  uint32_t arity = 0;
  if (!read_open(parser))
    return false;
  next_token(parser);
  const bool parametric = at_word(parser, NAME_PAR);
  if (parametric) {
    next_token(parser);
    if (!read_sort_parameters(parser, &arity) || !next_open(parser))
      return false;
    next_token(parser);
  }
  FamilyInfo *info = scope_family(scope, family);
  if (announced && info->arity != arity)
    return fail_at(parser, offset, "%s was announced with %u parameters, found %u",
                   show_name(parser, info->name), info->arity, arity);
  info->arity = arity;
  if (!read_constructors(parser, family) || (parametric && !next_close(parser)))
    return false;
  scope_truncate(scope, bindings);
  return true;
}

static bool bind_member(Parser *parser, Family family, Name name, Symbol symbol, uint32_t offset) {
  const bool generic = scope_family(parser->scope, family)->arity;
  Binding binding = {.kind = generic ? BINDING_GENERIC : BINDING_FUNCTION,
                     .name = name,
                     .symbol = symbol,
                     .family = family};
  if (!generic && !symbol_info(parser->terms, symbol)->arity)
    binding.term = term_apply(parser->terms, symbol, NULL);
  return declare_binding(parser, binding, offset);
}

static bool bind_members(Parser *parser, Family family, Sort sample, Sort *parameters) {
  Scope *scope = parser->scope;
  const FamilyInfo *info = scope_family(scope, family);
  for (uint32_t i = 0; i < info->constructor_count; i++) {
    ConstructorShape *shape = &scope->constructors.data[info->first_constructor + i];
    const Symbol constructor = sort_info(scope->terms, sample)->constructors.data[i];
    const Sort *fields = symbol_info(scope->terms, constructor)->domain;
    shape->inferable = !info->arity || infer_parameters(scope, family, i, fields, parameters);
    if (!bind_member(parser, family, shape->name, constructor, shape->offset))
      return false;
    for (uint32_t j = 0; j < shape->field_count; j++) {
      const FieldShape field = scope->fields.data[shape->first_field + j];
      if (!bind_member(parser, family, field.name, constructor_selector(constructor, j),
                       field.offset))
        return false;
    }
  }
  return true;
}

static bool finish_families(Parser *parser, Family first, uint32_t count) {
  bool sound = true;
  for (Family family = first; sound && family < first + count; family++) {
    const FamilyInfo *info = scope_family(parser->scope, family);
    const uint32_t offset = parser->scope->constructors.data[info->first_constructor].offset;
    Sort *parameters = memory_allocate(info->arity, sizeof(Sort));
    for (uint32_t i = 0; i < info->arity; i++)
      parameters[i] = SORT_BOOL;
    const Sort sample = ground_family(parser, family, parameters, offset);
    sound = sample && bind_members(parser, family, sample, parameters);
    free(parameters);
  }
  return sound;
}

bool next_datatype(Parser *parser) {
  const Family family = parser->scope->families.size;
  next_token(parser);
  if (!read_datatype_name(parser))
    return false;
  next_token(parser);
  return read_body(parser, family, false) && finish_families(parser, family, 1);
}

/* From the parenthesis before the first name. */
static bool read_modern(Parser *parser) {
  Scope *scope = parser->scope;
  const Family first = scope->families.size;
  do {
    if (!read_open(parser))
      return false;
    next_token(parser);
    if (!read_datatype_name(parser))
      return false;
    next_token(parser);
    if (!read_index(parser, &vec_top(scope->families).arity) || !next_close(parser))
      return false;
  } while (next_token(parser) != TOKEN_CLOSE);
  const uint32_t count = scope->families.size - first;
  if (!next_open(parser))
    return false;
  for (uint32_t i = 0; i < count; i++) {
    next_token(parser);
    if (!read_body(parser, first + i, true))
      return false;
  }
  return next_close(parser) && finish_families(parser, first, count);
}

/* The names are spread over the declaration, so it is read twice. */
static bool next_legacy_names(Parser *parser) {
  next_token(parser);
  if (!read_skipped(parser) || !next_open(parser))
    return false;
  while (next_token(parser) != TOKEN_CLOSE) {
    if (!read_open(parser))
      return false;
    next_token(parser);
    if (!read_datatype_name(parser))
      return false;
    while (next_token(parser) != TOKEN_CLOSE)
      if (!read_skipped(parser))
        return false;
  }
  return true;
}

static bool read_legacy(Parser *parser, uint32_t start) {
  Scope *scope = parser->scope;
  const Family first = scope->families.size;
  input_rewind(parser->input, start);
  if (!next_legacy_names(parser))
    return false;
  const uint32_t count = scope->families.size - first;
  const uint32_t bindings = scope->bindings.size;
  uint32_t arity = 0;
  input_rewind(parser->input, start);
  next_token(parser);
  if (!read_sort_parameters(parser, &arity) || !next_open(parser))
    return false;
  for (uint32_t i = 0; i < count; i++)
    scope_family(scope, first + i)->arity = arity;
  parser->implicit_from = first;
  for (uint32_t i = 0; i < count; i++)
    if (!next_open(parser) || !next_name(parser) || !next_token(parser) ||
        !read_constructors(parser, first + i))
      return false;
  scope_truncate(scope, bindings);
  return next_close(parser) && finish_families(parser, first, count);
}

bool next_datatypes(Parser *parser) {
  if (!next_open(parser))
    return false;
  const uint32_t start = token_offset(parser);
  return next_token(parser) == TOKEN_OPEN ? read_modern(parser) : read_legacy(parser, start);
}

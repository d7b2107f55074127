/* Declarations and definitions. */
#include "smtlib/command/session.h"

static bool finish(Decorum *session) {
  const bool global = session->options.global_declarations;
  session->event.effect = global ? DECORUM_EFFECT_GLOBAL : DECORUM_EFFECT_SCOPED;
  return true;
}

static Name next_sort_name(Parser *parser) {
  const Name name = next_name(parser);
  return name && check_new_sort(parser, name, token_offset(parser)) ? name : NO_NAME;
}

bool command_declare_sort(Decorum *session) {
  Parser *parser = &session->parser;
  FamilyInfo family = {.kind = FAMILY_DECLARED, .name = next_sort_name(parser)};
  if (!family.name)
    return false;
  if (next_token(parser) != TOKEN_CLOSE &&
      !(read_index(parser, &family.arity) && next_close(parser)))
    return false;
  if (family.arity)
    scope_bind_family(parser->scope, family);
  else
    declare_plain_sort(parser, family.name);
  return finish(session);
}

bool command_define_sort(Decorum *session) {
  Parser *parser = &session->parser;
  FamilyInfo family = {.kind = FAMILY_ALIAS, .name = next_sort_name(parser)};
  if (!family.name)
    return false;
  next_token(parser);
  if (!read_sort_parameters(parser, &family.arity))
    return false;
  next_token(parser);
  family.body = read_shape(parser);
  if (!family.body || !next_close(parser))
    return false;
  scope_truncate(parser->scope, session->bindings);
  scope_bind_family(parser->scope, family);
  return finish(session);
}

bool command_declare_datatype(Decorum *session) {
  return next_datatype(&session->parser) && next_close(&session->parser) && finish(session);
}

bool command_declare_datatypes(Decorum *session) {
  return next_datatypes(&session->parser) && next_close(&session->parser) && finish(session);
}

/* What a function's declaration says before any body. Its domain is the parser's values. */
typedef struct Header {
  Name name;
  uint32_t offset;
  Sort range;
} Header;

typedef enum HeaderSyntax { NO_DOMAIN, SORTS, PARAMETERS } HeaderSyntax;

static bool next_domain(Parser *parser, HeaderSyntax syntax) {
  if (!next_open(parser))
    return false;
  if (syntax == PARAMETERS) {
    if (!read_sorted_names(parser, OP_PARAMETER))
      return false;
    vec_each (value, parser->values)
      *value = term_sort(parser->terms, *value);
    return true;
  }
  while (next_token(parser) != TOKEN_CLOSE) {
    const Sort sort = read_sort(parser);
    if (!sort)
      return false;
    vec_push(parser->values, sort);
  }
  return true;
}

static bool next_header(Parser *parser, HeaderSyntax syntax, Header *header) {
  unbind_locals(parser, 0);
  vec_clear(parser->values);
  header->name = next_name(parser);
  header->offset = token_offset(parser);
  if (!header->name || (syntax != NO_DOMAIN && !next_domain(parser, syntax)))
    return false;
  next_token(parser);
  header->range = read_sort(parser);
  return header->range;
}

static Binding new_function(Parser *parser, SymbolKind kind, Header header) {
  Binding binding = {.kind = BINDING_FUNCTION, .name = header.name};
  binding.symbol = symbol_new(parser->terms, kind, scope_text(parser->scope, header.name),
                              parser->values.size, parser->values.data, header.range);
  return binding;
}

static bool bind_function(Parser *parser, Binding binding, uint32_t offset) {
  if (!symbol_info(parser->terms, binding.symbol)->arity)
    binding.term = term_apply(parser->terms, binding.symbol, NULL);
  return declare_binding(parser, binding, offset);
}

static bool next_declaration(Decorum *session, HeaderSyntax syntax) {
  Parser *parser = &session->parser;
  Header header;
  return next_header(parser, syntax, &header) && next_close(parser) &&
         bind_function(parser, new_function(parser, SYMBOL_DECLARED, header), header.offset) &&
         finish(session);
}

bool command_declare_const(Decorum *session) {
  return next_declaration(session, NO_DOMAIN);
}

bool command_declare_fun(Decorum *session) {
  return next_declaration(session, SORTS);
}

/* The parameters are bound already, and no longer afterwards. */
static bool next_body(Parser *parser, Symbol symbol) {
  parser->binders = parser->locals.size > 0;
  vec_clear(parser->values);
  next_token(parser);
  const Term body =
      read_term_of_sort(parser, symbol_info(parser->terms, symbol)->range, "the body");
  unbind_locals(parser, 0);
  symbol_define(parser->terms, symbol, body);
  return body;
}

static bool next_definition(Decorum *session, HeaderSyntax syntax) {
  Parser *parser = &session->parser;
  Header header;
  if (!next_header(parser, syntax, &header))
    return false;
  Binding binding = new_function(parser, SYMBOL_DEFINED, header);
  if (!next_body(parser, binding.symbol) || !next_close(parser))
    return false;
  binding.expansion = expansion_estimate(parser);
  return bind_function(parser, binding, header.offset) && finish(session);
}

bool command_define_const(Decorum *session) {
  return next_definition(session, NO_DOMAIN);
}

bool command_define_fun(Decorum *session) {
  return next_definition(session, PARAMETERS);
}

static Symbol next_recursive_header(Parser *parser) {
  Header header;
  if (!next_header(parser, PARAMETERS, &header))
    return NO_SYMBOL;
  const Binding binding = new_function(parser, SYMBOL_RECURSIVE, header);
  return bind_function(parser, binding, header.offset) ? binding.symbol : NO_SYMBOL;
}

bool command_define_fun_rec(Decorum *session) {
  Parser *parser = &session->parser;
  const Symbol symbol = next_recursive_header(parser);
  return symbol && next_body(parser, symbol) && next_close(parser) && finish(session);
}

/* Appends each function's symbol, followed by the names of its parameters. */
static bool next_recursive_headers(Parser *parser, IdVec *headers) {
  if (!next_open(parser))
    return false;
  while (next_token(parser) != TOKEN_CLOSE) {
    const Symbol symbol = read_open(parser) ? next_recursive_header(parser) : NO_SYMBOL;
    if (!symbol || !next_close(parser))
      return false;
    vec_push(*headers, symbol);
    vec_each (local, parser->locals)
      vec_push(*headers, local->name);
  }
  unbind_locals(parser, 0);
  return headers->size || fail_expected(parser, "a function's header");
}

static bool next_recursive_bodies(Parser *parser, const IdVec *headers) {
  if (!next_open(parser))
    return false;
  for (uint32_t at = 0; at < headers->size;) {
    const Symbol symbol = headers->data[at++];
    const SymbolInfo *info = symbol_info(parser->terms, symbol);
    for (uint32_t i = 0; i < info->arity; i++)
      bind_local(parser, headers->data[at++],
                 term_make(parser->terms, OP_PARAMETER, info->domain[i], i, 0, NULL));
    if (!next_body(parser, symbol))
      return false;
  }
  return next_close(parser);
}

bool command_define_funs_rec(Decorum *session) {
  Parser *parser = &session->parser;
  IdVec headers = {0};
  const bool read = next_recursive_headers(parser, &headers) &&
                    next_recursive_bodies(parser, &headers) && next_close(parser);
  vec_free(headers);
  return read && finish(session);
}

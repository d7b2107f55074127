/* Go to definition, the core of the check under the cursor, and the outline. */
#include "clients/lsp/views.h"

#include "clients/lsp/names.h"
#include "protocol/json_write.h"

/* The protocol's numbers. */
typedef enum SymbolKind {
  SYMBOL_CLASS = 5,
  SYMBOL_FIELD = 8,
  SYMBOL_CONSTRUCTOR = 9,
  SYMBOL_ENUM = 10,
  SYMBOL_FUNCTION = 12,
  SYMBOL_CONSTANT = 14,
  SYMBOL_BOOLEAN = 17,
  SYMBOL_EVENT = 24,
} SymbolKind;

static void write_location(Document *document, Buffer *json, const char *name, Node node) {
  json_open_object(json, name);
  json_string(json, "uri", document->uri);
  document_write_range(document, json, "range", node);
  json_close_object(json);
}

void write_definitions(const Query *query, Buffer *json) {
  const Script *script = &query->document->script;
  Definitions meanings = {0};
  names_resolve(script, syntax_place(&script->syntax, query->offset), &meanings);
  json_open_array(json, NULL);
  for (uint32_t i = meanings.count; i--;)
    write_location(query->document, json, NULL, meanings.items[i].name);
  json_close_array(json);
  free(meanings.items);
}

void write_highlights(const Query *query, Buffer *json) {
  Document *document = query->document;
  const Node node = syntax_node_before(&document->script.syntax, query->offset);
  if (!node)
    return;
  const uint32_t command = script_command_of(&document->script, node);
  const Numbers *core = &document_finding(document, command)->core;
  if (!core->count || query->offset > script_extent(&document->script, command)->end)
    return;
  json_open_array(json, NULL);
  for (uint32_t i = 0; i < core->count; i++) {
    json_open_object(json, NULL);
    document_write_range(document, json, "range", core->items[i]);
    json_close_object(json);
  }
  json_close_array(json);
}

static SymbolKind symbol_kind(const Definition *definition) {
  switch (definition->kind) {
  case DEFINITION_SORT:
    return SYMBOL_CLASS;
  case DEFINITION_DATATYPE:
    return SYMBOL_ENUM;
  case DEFINITION_CONSTRUCTOR:
    return SYMBOL_CONSTRUCTOR;
  case DEFINITION_SELECTOR:
    return SYMBOL_FIELD;
  case DEFINITION_LABEL:
    return SYMBOL_BOOLEAN;
  default:
    return definition->parameter ? SYMBOL_FUNCTION : SYMBOL_CONSTANT;
  }
}

/* Leaves the symbol open. The name keeps its bars, since an editor may refuse an empty one. */
static void open_symbol(const Query *query, Buffer *json, SymbolKind kind, Node name, Node whole,
                        Span detail) {
  Document *document = query->document;
  json_open_object(json, NULL);
  json_span(json, "name", node_text(&document->script.syntax, name));
  json_number(json, "kind", kind);
  if (!query->can.symbol_trees) {
    write_location(document, json, "location", whole);
    return;
  }
  if (detail.size)
    json_span(json, "detail", detail);
  document_write_range(document, json, "range", whole);
  document_write_range(document, json, "selectionRange", name);
}

/* Constructors follow their datatype, and selectors their constructor. */
static bool is_child(const Script *script, uint32_t index, DefinitionKind parent) {
  if (index >= script->definitions.count)
    return false;
  const DefinitionKind kind = script->definitions.items[index].kind;
  return (parent == DEFINITION_DATATYPE && kind == DEFINITION_CONSTRUCTOR) ||
         (parent == DEFINITION_CONSTRUCTOR && kind == DEFINITION_SELECTOR);
}

/* Returns the next definition that is not among its descendants. */
static uint32_t write_definition(const Query *query, uint32_t index, Buffer *json) {
  const Script *script = &query->document->script;
  const Definition *definition = &script->definitions.items[index++];
  Buffer sort = {0};
  names_write_sort(script, definition, &sort);
  open_symbol(query, json, symbol_kind(definition), definition->name, definition->whole,
              buffer_span(&sort));
  buffer_free(&sort);
  if (query->can.symbol_trees && is_child(script, index, definition->kind)) {
    json_open_array(json, "children");
    while (is_child(script, index, definition->kind))
      index = write_definition(query, index, json);
    json_close_array(json);
  }
  json_close_object(json);
  return index;
}

void write_outline(const Query *query, Buffer *json) {
  const Script *script = &query->document->script;
  uint32_t next = 0;
  json_open_array(json, NULL);
  for (uint32_t index = 0; index < script->commands.count; index++) {
    const Command *command = script_command(script, index);
    while (next < script->definitions.count && script->definitions.items[next].command == index)
      next = write_definition(query, next, json);
    if (command->kind == COMMAND_CHECK) {
      open_symbol(query, json, SYMBOL_EVENT, node_first(&script->syntax, command->node),
                  command->node, (Span){0});
      json_close_object(json);
    }
  }
  json_close_array(json);
}

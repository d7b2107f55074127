/* The names that are in scope at the cursor, and the words of the language that fit there. */
#include "clients/lsp/views.h"

#include "clients/lsp/names.h"
#include "protocol/json_write.h"

#include <ctype.h>

enum { MAX_NAMES = 500 };

/* The protocol's numbers. */
typedef enum ItemKind {
  ITEM_FUNCTION = 3,
  ITEM_CONSTRUCTOR = 4,
  ITEM_FIELD = 5,
  ITEM_VARIABLE = 6,
  ITEM_CLASS = 7,
  ITEM_KEYWORD = 14,
  ITEM_CONSTANT = 21,
  ITEM_OPERATOR = 24,
} ItemKind;

typedef struct Completion {
  Text *text;
  Span typed; /* the part of the token before the cursor, which an item replaces */
  uint32_t cursor;
  Buffer *json;
} Completion;

/* The typed letters must occur in order. Ranking is left to the editor. */
static bool matches(Span typed, Span label) {
  size_t found = 0;
  for (size_t i = 0; i < label.size && found < typed.size; i++)
    found += tolower((unsigned char)label.data[i]) == tolower((unsigned char)typed.data[found]);
  return found == typed.size;
}

/* Each item says what it replaces, since editors end a word at the `-` or `.` in a symbol. */
static void write_item(const Completion *completion, Span label, ItemKind kind, Span detail,
                       const char *documentation) {
  Buffer *json = completion->json;
  json_open_object(json, NULL);
  json_span(json, "label", label);
  json_number(json, "kind", kind);
  if (detail.size)
    json_span(json, "detail", detail);
  if (documentation)
    json_string(json, "documentation", documentation);
  json_open_object(json, "textEdit");
  text_write_range(completion->text, json, "range",
                   completion->cursor - (uint32_t)completion->typed.size, completion->cursor);
  json_span(json, "newText", label);
  json_close_object(json);
  json_close_object(json);
}

static ItemKind item_kind(const Definition *definition) {
  switch (definition->kind) {
  case DEFINITION_CONSTRUCTOR:
    return ITEM_CONSTRUCTOR;
  case DEFINITION_SELECTOR:
    return ITEM_FIELD;
  case DEFINITION_VARIABLE:
    return ITEM_VARIABLE;
  default:
    return definition_is_sort(definition) ? ITEM_CLASS
           : definition->parameter        ? ITEM_FUNCTION
                                          : ITEM_CONSTANT;
  }
}

/* False if some were left out. */
static bool write_names(const Completion *completion, const Script *script, Place place) {
  Definitions visible = {0};
  Buffer sort = {0};
  uint32_t count = 0;
  names_in_scope(script, place, &visible);
  for (uint32_t i = 0; i < visible.count && count < MAX_NAMES; i++) {
    const Definition *known = &visible.items[i];
    const Span label = node_text(&script->syntax, known->name);
    if (known->name == place.atom || !matches(completion->typed, label))
      continue;
    sort.size = 0;
    names_write_sort(script, known, &sort);
    write_item(completion, label, item_kind(known), buffer_span(&sort), NULL);
    count++;
  }
  free(visible.items);
  buffer_free(&sort);
  return count < MAX_NAMES;
}

static void write_words(const Completion *completion, WordKind kind) {
  const ItemKind item = kind == WORD_SORT   ? ITEM_CLASS
                        : kind == WORD_TERM ? ITEM_OPERATOR
                                            : ITEM_KEYWORD;
  for (const Word *word = vocabulary(kind); word->name; word++)
    if (matches(completion->typed, span_of(word->name)))
      write_item(completion, span_of(word->name), item, span_of(word->usage), word->summary);
}

/* Between two tokens, a semicolon can only start a comment. */
static bool is_in_comment(const Syntax *syntax, uint32_t offset) {
  const NodeInfo *before = node_info(syntax, syntax_node_before(syntax, offset ? offset - 1 : 0));
  const uint32_t gap = before->kind == NODE_LIST ? before->start : before->end;
  for (const char *text = syntax->source.data; offset > gap; offset--)
    if (strchr(";\r\n", text[offset - 1]))
      return text[offset - 1] == ';';
  return false;
}

void write_completions(const Query *query, Buffer *json) {
  const Script *script = &query->document->script;
  const Syntax *syntax = &script->syntax;
  const Place place = syntax_place(syntax, query->offset);
  const NodeInfo *atom = node_info(syntax, place.atom);
  const uint32_t start = place.atom ? atom->start : query->offset;
  const Completion completion = {&query->document->text,
                                 {syntax->source.data + start, query->offset - start},
                                 query->offset,
                                 json};
  if (!place.list || atom->kind == NODE_STRING || atom->kind == NODE_NUMBER ||
      is_in_comment(syntax, query->offset) ||
      memchr(completion.typed.data, '\n', completion.typed.size))
    return;
  json_open_object(json, NULL);
  json_open_array(json, "items");
  const bool whole = write_names(&completion, script, place);
  write_words(&completion, names_expected(script, place));
  json_close_array(json);
  json_bool(json, "isIncomplete", !whole);
  json_close_object(json);
}

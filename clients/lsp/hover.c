/* A name's sort and value, a check's verdict, or what a word of the language means. */
#include "clients/lsp/views.h"

#include "clients/lsp/names.h"
#include "protocol/json_write.h"

enum { MAX_SHOWN_BYTES = 2000, LEAST_FENCE = 3 };

/* The user's text goes only into `code`, and so is never read as Markdown. */
typedef struct Hover {
  Buffer code;
  Buffer note;
} Hover;

static void append_shortened(Buffer *text, Span source) {
  size_t size = source.size < MAX_SHOWN_BYTES ? source.size : MAX_SHOWN_BYTES;
  while (size < source.size && continues_character(source.data[size]))
    size--;
  buffer_append(text, source.data, size);
  if (size < source.size)
    buffer_text(text, " ...");
}

static bool has_value(const Definition *definition) {
  return definition->kind == DEFINITION_DECLARED || definition->kind == DEFINITION_LABEL ||
         (definition->kind == DEFINITION_DEFINED && !definition->parameter);
}

static bool is_sat(const Document *document, uint32_t command) {
  return document_finding(document, command)->verdict == VERDICT_SAT;
}

/* In a query it is the check before. Elsewhere it is the next one that the command counts for and
 * that has a model, or failing that the last one before. */
static bool choose_check(const Document *document, uint32_t hovered, const Definition *definition,
                         uint32_t *check) {
  const Script *script = &document->script;
  const Command *command = script_command(script, hovered);
  const bool is_query = command->kind == COMMAND_QUERY;
  for (*check = hovered; !is_query && *check < command->scope_end; ++*check)
    if (is_sat(document, *check))
      return true;
  for (*check = hovered; *check > definition->command; --*check)
    if (script_command(script, *check)->kind == COMMAND_CHECK &&
        (is_query || is_sat(document, *check)))
      return is_sat(document, *check);
  return false;
}

static bool find_model(const Document *document, Node atom, const Definitions *meanings,
                       uint32_t *check) {
  for (uint32_t i = 0; i < meanings->count; i++)
    if (has_value(&meanings->items[i]))
      return choose_check(document, script_command_of(&document->script, atom), &meanings->items[i],
                          check);
  return false;
}

bool hover_needs_model(const Query *query, uint32_t *check) {
  const Script *script = &query->document->script;
  const Place place = syntax_place(&script->syntax, query->offset);
  Definitions meanings = {0};
  names_resolve(script, place, &meanings);
  const bool needed = find_model(query->document, place.atom, &meanings, check);
  free(meanings.items);
  return needed;
}

/* A model lists the overloadings of a name in the order of their declarations. */
static const cJSON *find_entry(const Document *document, uint32_t check, const Definition *wanted) {
  const Script *script = &document->script;
  const Span name = node_name(&script->syntax, wanted->name);
  uint32_t earlier = 0;
  for (const Definition *known = script->definitions.items; known->name != wanted->name; known++)
    earlier += known->kind == DEFINITION_DECLARED && script_sees(script, check, known) &&
               !document_finding(document, known->command)->error &&
               span_equal(node_name(&script->syntax, known->name), name);
  const cJSON *entries = member_of(document_finding(document, check)->model, "model");
  const cJSON *entry = NULL;
  cJSON_ArrayForEach (entry, entries)
    if (span_equal(span_of(string_of(entry, "name")), name) && !earlier--)
      break;
  return entry;
}

static const char *defined_value(const Finding *finding, const Definition *definition) {
  for (uint32_t i = 0; i < finding->valued.count; i++)
    if (finding->valued.items[i] == definition->name)
      return cJSON_GetStringValue(cJSON_GetArrayItem(finding->values, (int)i));
  return NULL;
}

/* False if the model has none. */
static bool show_value(const Document *document, uint32_t check, const Definition *definition,
                       Buffer *code) {
  if (!has_value(definition) || document_finding(document, definition->command)->error ||
      !script_sees(&document->script, check, definition))
    return false;
  const bool declared = definition->kind == DEFINITION_DECLARED;
  const cJSON *entry = declared ? find_entry(document, check, definition) : NULL;
  const char *value = declared ? cJSON_GetStringValue(member_of(entry, "value"))
                               : defined_value(document_finding(document, check), definition);
  if (!value)
    return false;
  const cJSON *parameters = member_of(entry, "params");
  const bool applied = cJSON_GetArraySize(parameters) > 0;
  buffer_text(code, applied ? "\n(" : "\n");
  append_shortened(code, node_text(&document->script.syntax, definition->name));
  const cJSON *parameter = NULL;
  cJSON_ArrayForEach (parameter, parameters)
    buffer_format(code, " %s", string_of(parameter, "name"));
  buffer_text(code, applied ? ") = " : " = ");
  append_shortened(code, span_of(value));
  return true;
}

static void show_sort(const Script *script, const Definition *definition, Buffer *code) {
  Buffer sort = {0};
  names_write_sort(script, definition, &sort);
  append_shortened(code,
                   node_text(&script->syntax, sort.size ? definition->name : definition->whole));
  if (sort.size)
    buffer_text(code, " : ");
  append_shortened(code, buffer_span(&sort));
  buffer_free(&sort);
}

static void show_meanings(Document *document, Node atom, const Definitions *meanings,
                          Hover *hover) {
  uint32_t check = 0;
  const bool has_model = find_model(document, atom, meanings, &check);
  bool valued = false;
  for (uint32_t i = meanings->count; i--;) {
    show_sort(&document->script, &meanings->items[i], &hover->code);
    valued |= has_model && show_value(document, check, &meanings->items[i], &hover->code);
    buffer_text(&hover->code, i ? "\n" : "");
  }
  if (valued)
    buffer_format(&hover->note, "In the model of the check on line %u.",
                  document_line_of(document, check));
  else if (has_model && document_finding(document, check)->model_need != NEED_SETTLED)
    buffer_text(&hover->note, "The model is not ready yet.");
}

static void show_word(const Document *document, Place place, Hover *hover) {
  const Script *script = &document->script;
  const WordKind kind = names_expected(script, place);
  const Word *word = vocabulary_find(node_name(&script->syntax, place.atom), kind);
  if (!word)
    return;
  const uint32_t command = script_command_of(script, place.atom);
  const Finding *finding = document_finding(document, command);
  if (kind != WORD_COMMAND || !describe_verdict(document, command, &hover->code)) {
    buffer_text(&hover->code, word->usage);
    buffer_text(&hover->note, word->summary);
  } else if (finding->verdict != VERDICT_PENDING) {
    buffer_format(&hover->note, "The check took %.1f ms.", finding->milliseconds);
  }
}

/* The fence is longer than any run of backticks in the code. */
static void append_fence(Buffer *text, Span code) {
  size_t length = LEAST_FENCE;
  for (size_t i = 0, run = 0; i < code.size; i++) {
    run = code.data[i] == '`' ? run + 1 : 0;
    length = run < length ? length : run + 1;
  }
  while (length--)
    buffer_byte(text, '`');
}

static void write_contents(const Hover *hover, bool markdown, Buffer *json) {
  const Span code = buffer_span(&hover->code);
  Buffer text = {0};
  if (markdown) {
    append_fence(&text, code);
    buffer_text(&text, "smt2\n");
  }
  buffer_span_append(&text, code);
  if (markdown) {
    buffer_byte(&text, '\n');
    append_fence(&text, code);
  }
  buffer_text(&text, hover->note.size ? "\n\n" : "");
  buffer_span_append(&text, buffer_span(&hover->note));
  json_open_object(json, "contents");
  json_string(json, "kind", markdown ? "markdown" : "plaintext");
  json_span(json, "value", buffer_span(&text));
  json_close_object(json);
  buffer_free(&text);
}

void write_hover(const Query *query, Buffer *json) {
  Document *document = query->document;
  const Place place = syntax_place(&document->script.syntax, query->offset);
  Definitions meanings = {0};
  Hover hover = {0};
  names_resolve(&document->script, place, &meanings);
  if (meanings.count)
    show_meanings(document, place.atom, &meanings, &hover);
  else
    show_word(document, place, &hover);
  if (hover.code.size) {
    json_open_object(json, NULL);
    write_contents(&hover, query->can.markdown, json);
    document_write_range(document, json, "range", place.atom);
    json_close_object(json);
  }
  free(meanings.items);
  buffer_free(&hover.code);
  buffer_free(&hover.note);
}

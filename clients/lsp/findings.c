#include "clients/lsp/findings.h"

#include "protocol/json_write.h"

#define ERROR_START "(error \"<stdin>:"
#define ERROR_END "\")"

/* A place in a batch, as the daemon counts: from 1, and in characters. */
typedef struct Walk {
  Span text;
  uint32_t at;
  unsigned long line;
  unsigned long column;
} Walk;

/* Errors come in the order of the text, so one walk finds them all. */
static uint32_t walk_to(Walk *walk, unsigned long line, unsigned long column) {
  const char *text = walk->text.data;
  while (walk->at < walk->text.size &&
         (walk->line < line || (walk->line == line && walk->column < column))) {
    const char byte = text[walk->at++];
    while (walk->at < walk->text.size && (continues_character(text[walk->at]) ||
                                          (text[walk->at] == '\n' && text[walk->at - 1] == '\r')))
      walk->at++;
    const bool ends_line = byte == '\n' || byte == '\r';
    walk->line += ends_line;
    walk->column = ends_line ? 1 : walk->column + 1;
  }
  return walk->at;
}

static char *copy_cause(Span quoted) {
  Buffer cause = {0};
  for (size_t i = 0; i < quoted.size; i += 1 + (quoted.data[i] == '"'))
    buffer_byte(&cause, quoted.data[i]);
  buffer_string(&cause);
  return cause.data;
}

/* `error` is LINE:COLUMN: cause. A command keeps the first error that it gets. */
static void take_error(Document *document, const Replica *replica, Walk *walk, Span error) {
  char *rest = NULL;
  const unsigned long line = strtoul(error.data, &rest, 10);
  const unsigned long column = *rest == ':' ? strtoul(rest + 1, &rest, 10) : 0;
  const size_t cause = (size_t)(rest - error.data) + strlen(": ");
  uint32_t command = 0;
  uint32_t offset = 0;
  if (cause > error.size ||
      !replica_locate(replica, walk_to(walk, line, column), &command, &offset))
    return;
  Finding *finding = document_finding(document, command);
  if (finding->error)
    return;
  finding->error = copy_cause(span_from(error, cause));
  finding->error_offset = offset;
  document_touch(document);
}

void findings_take_errors(Document *document, const Replica *replica, const char *output) {
  Walk walk = {buffer_span(&replica->batch), 0, 1, 1};
  const size_t around = strlen(ERROR_START) + strlen(ERROR_END);
  while (*output) {
    const Span line = {output, strcspn(output, "\n")};
    if (span_starts_with(line, span_of(ERROR_START)) && line.size > around)
      take_error(document, replica, &walk,
                 (Span){output + strlen(ERROR_START), line.size - around});
    output += line.size + (output[line.size] == '\n');
  }
}

Verdict findings_verdict_of(const cJSON *answer) {
  const char *status = string_of(answer, "status");
  return !answer                    ? VERDICT_REJECTED
         : !strcmp(status, "sat")   ? VERDICT_SAT
         : !strcmp(status, "unsat") ? VERDICT_UNSAT
                                    : VERDICT_UNKNOWN;
}

void findings_give_up(Document *document, uint32_t check, const char *reason) {
  Finding *finding = document_finding(document, check);
  Buffer copy = {0};
  buffer_text(&copy, reason);
  buffer_string(&copy);
  finding->verdict = VERDICT_UNKNOWN;
  finding->reason = copy.data;
  document_touch(document);
}

void findings_take_verdict(Document *document, uint32_t check, const cJSON *answer) {
  Finding *finding = document_finding(document, check);
  const cJSON *time = member_of(answer, "timeMs");
  finding->verdict = findings_verdict_of(answer);
  finding->milliseconds = time ? time->valuedouble : 0;
  if (finding->verdict == VERDICT_UNKNOWN)
    findings_give_up(document, check,
                     string_of(answer, member_of(answer, "detail") ? "detail" : "reason"));
  document_touch(document);
}

/* With its sort, a name is unambiguous even if it is overloaded. */
static void write_constant(const Syntax *syntax, const Definition *constant, Buffer *params) {
  Buffer term = {0};
  if (constant->sort)
    buffer_text(&term, "(as ");
  buffer_span_append(&term, node_text(syntax, constant->name));
  if (constant->sort) {
    buffer_byte(&term, ' ');
    buffer_span_append(&term, node_text(syntax, constant->sort));
    buffer_byte(&term, ')');
  }
  json_span(params, NULL, buffer_span(&term));
  buffer_free(&term);
}

bool findings_ask_for_values(Document *document, uint32_t check, Buffer *params) {
  const Script *script = &document->script;
  Numbers *valued = &document_finding(document, check)->valued;
  valued->count = 0;
  json_open_array(params, "terms");
  for (uint32_t i = 0; i < script->definitions.count; i++) {
    const Definition *known = &script->definitions.items[i];
    if ((known->kind != DEFINITION_DEFINED && known->kind != DEFINITION_LABEL) ||
        known->parameter || !script_sees(script, check, known) ||
        document_finding(document, known->command)->error)
      continue;
    write_constant(&script->syntax, known, params);
    array_push(*valued, known->name);
  }
  json_close_array(params);
  return valued->count;
}

void findings_take_core(Document *document, uint32_t check, const cJSON *core) {
  const Script *script = &document->script;
  Numbers *members = &document_finding(document, check)->core;
  const cJSON *names = member_of(core, "names");
  const cJSON *item = NULL;
  cJSON_ArrayForEach (item, names) {
    uint32_t command = 0;
    if (cJSON_IsString(item) && replica_named_command(item->valuestring, &command) &&
        command < check)
      array_push(*members, script_command(script, command)->node);
  }
  /* The core's assumptions are as they were written, and in the same order. */
  item = cJSON_GetArrayItem(member_of(core, "assumptions"), 0);
  for (Node node = script_first_assumption(script, check); node && item;
       node = node_next(&script->syntax, node)) {
    if (span_equal(node_text(&script->syntax, node), span_of(cJSON_GetStringValue(item)))) {
      array_push(*members, node);
      item = item->next;
    }
  }
  document_touch(document);
}

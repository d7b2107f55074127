#include "clients/lsp/document.h"

#include <inttypes.h>

/* News is gathered for a moment, so that an error that survives an edit does not blink, and for
 * longer in a long script, of which every report is long. */
enum { GATHER_MS = 25, COMMANDS_PER_MS = 200 };

static char *copy_string(const char *text) {
  return memcpy(allocate_zeroed(strlen(text) + 1), text, strlen(text) + 1);
}

Document *document_new(const char *uri, Span text) {
  Document *document = allocate_zeroed(sizeof *document);
  document->uri = copy_string(uri);
  document->edited = true;
  text_replace(&document->text, 0, 0, text);
  return document;
}

static void drop_findings(Document *document, uint32_t kept) {
  for (; document->findings.count > kept; document->findings.count--) {
    Finding *finding = &array_last(document->findings);
    free(finding->error);
    free(finding->reason);
    cJSON_Delete(finding->model);
    cJSON_Delete(finding->values);
    free(finding->valued.items);
    free(finding->core.items);
  }
}

/* Loading is never cancelled: a script that fails costs the session its solver. */
static void cancel_check(Lane *lane, Link *link) {
  if (lane->step < STEP_CHECK || lane->cancelled)
    return;
  lane->cancelled = true;
  link_cancel(link, lane->request);
}

void document_forget_sessions(Document *document) {
  for (Lane *lane = document->lanes; lane < document->lanes + PURPOSE_COUNT; lane++) {
    buffer_free(&lane->session);
    replica_free(&lane->replica);
    *lane = (Lane){0};
  }
  buffer_free(&document->fault);
}

void document_free(Document *document, Link *link) {
  for (Lane *lane = document->lanes; lane < document->lanes + PURPOSE_COUNT; lane++) {
    cancel_check(lane, link);
    if (lane->session.size)
      link_close_session(link, buffer_span(&lane->session));
  }
  document_forget_sessions(document);
  drop_findings(document, 0);
  free(document->findings.items);
  script_free(&document->script);
  text_free(&document->text);
  free(document->uri);
  free(document);
}

bool document_edit(Document *document, const cJSON *change) {
  Text *text = &document->text;
  const cJSON *range = member_of(change, "range");
  const char *replacement = cJSON_GetStringValue(member_of(change, "text"));
  uint32_t start = 0;
  uint32_t end = (uint32_t)text->bytes.size;
  if (range && !cJSON_IsNull(range) &&
      !(text_read_position(text, member_of(range, "start"), &start) &&
        text_read_position(text, member_of(range, "end"), &end)))
    return false;
  if (!replacement || start > end)
    return false;
  text_replace(text, start, end, span_of(replacement));
  document->edited = true;
  return true;
}

/* The daemon never sees these commands, since its levels are not the script's. */
static Finding first_finding(const Script *script, uint32_t index) {
  const Command *command = script_command(script, index);
  const bool bad = command->kind == COMMAND_BAD_PUSH || command->kind == COMMAND_BAD_POP;
  if (!bad || index >= script->reached)
    return (Finding){0};
  Buffer cause = {0};
  if (command->kind == COMMAND_BAD_PUSH)
    buffer_format(&cause, "too many levels: at most %u can be open", MAX_LEVELS);
  else
    buffer_format(&cause, "cannot pop that many levels: %" PRIu64 " %s open", command->depth,
                  command->depth == 1 ? "is" : "are");
  buffer_string(&cause);
  return (Finding){.error = cause.data};
}

static void invalidate(Document *document, Link *link, uint32_t changed) {
  document->focus = changed;
  drop_findings(document, changed);
  for (uint32_t i = changed; i < document->script.commands.count; i++)
    array_push(document->findings, first_finding(&document->script, i));
  for (Lane *lane = document->lanes; lane < document->lanes + PURPOSE_COUNT; lane++) {
    replica_invalidate(&lane->replica, changed);
    if (lane->check >= changed)
      cancel_check(lane, link);
    lane->check = smaller(lane->check, changed);
    lane->halted = false;
  }
  buffer_clear(&document->fault);
}

void document_refresh(Document *document, Link *link) {
  if (!document->edited)
    return;
  Script old = document->script;
  Script *script = &document->script;
  script_parse(script, buffer_span(&document->text.bytes));
  const uint32_t same = script_common_commands(&old, script);
  replica_place_checkpoints(script, same);
  if (same < old.commands.count || same < script->commands.count)
    invalidate(document, link, same);
  script_free(&old);
  document->edited = document->complete = false;
  document_touch(document);
}

void document_retry_checks(Document *document, Link *link) {
  Lane *lane = &document->lanes[FOR_VERDICTS];
  if (lane->step == STEP_CHECK)
    cancel_check(lane, link);
  for (uint32_t i = 0; i < document->findings.count; i++) {
    Finding *finding = document_finding(document, i);
    if (!finding->reason || strcmp(finding->reason, "timeout") != 0)
      continue;
    free(finding->reason);
    finding->reason = NULL;
    finding->verdict = VERDICT_PENDING;
    cancel_check(lane, link);
    cancel_check(&document->lanes[FOR_CORES], link);
    lane->check = document->lanes[FOR_CORES].check = 0;
    document_touch(document);
  }
}

void document_touch(Document *document) {
  if (!document->publish_at)
    document->publish_at = now_whole_ms() + GATHER_MS + document->findings.count / COMMANDS_PER_MS;
}

uint32_t document_line_of(Document *document, uint32_t command) {
  return text_position(&document->text, script_extent(&document->script, command)->start).line + 1;
}

void document_write_range(Document *document, Buffer *json, const char *name, Node node) {
  const NodeInfo *info = node_info(&document->script.syntax, node);
  text_write_range(&document->text, json, name, info->start, info->end);
}

/* Errors, verdicts and cores. All three are diagnostics, which every editor shows; verdicts are
 * inlay hints as well. */
#include "clients/lsp/views.h"

#include "protocol/json_write.h"

/* Every report repeats all marks, so a file of many proofs has them only near the last edit. */
enum { MAX_MARKED_CORES = 50 };

typedef enum Severity {
  SEVERITY_ERROR = 1,
  SEVERITY_WARNING,
  SEVERITY_INFORMATION,
  SEVERITY_HINT,
} Severity;

static const char *const verdict_names[] = {
    [VERDICT_PENDING] = "checking",
    [VERDICT_SAT] = "sat",
    [VERDICT_UNSAT] = "unsat",
    [VERDICT_UNKNOWN] = "unknown",
};

bool describe_verdict(const Document *document, uint32_t command, Buffer *text) {
  const Finding *finding = document_finding(document, command);
  const Lane *lane = &document->lanes[FOR_VERDICTS];
  const bool running = lane->step == STEP_CHECK && !lane->cancelled && lane->check == command;
  if (finding->verdict == VERDICT_REJECTED || (finding->verdict == VERDICT_PENDING && !running))
    return false;
  buffer_text(text, verdict_names[finding->verdict]);
  if (finding->reason)
    buffer_format(text, ": %s", finding->reason);
  return true;
}

/* Leaves the diagnostic open for its range. */
static void open_diagnostic(Buffer *json, Severity severity, const char *code, Span message) {
  json_open_object(json, NULL);
  json_number(json, "severity", severity);
  json_string(json, "source", "decorum");
  json_string(json, "code", code);
  json_span(json, "message", message);
}

/* The error covers the token or list at its place, or else one parenthesis. */
static void write_error(Document *document, uint32_t command, Buffer *json) {
  const Syntax *syntax = &document->script.syntax;
  const Finding *finding = document_finding(document, command);
  const uint32_t start = script_extent(&document->script, command)->start + finding->error_offset;
  const NodeInfo *node = node_info(syntax, syntax_node_before(syntax, start));
  const bool covers = node->kind == NODE_LIST ? node->start == start : start < node->end;
  uint32_t end = covers && !node->unfinished ? node->end : start + 1;
  while (continues_character(syntax->source.data[end]))
    end++;
  open_diagnostic(json, SEVERITY_ERROR, "error", span_of(finding->error));
  text_write_range(&document->text, json, "range", start, end);
  json_close_object(json);
}

static void write_verdict(Document *document, uint32_t command, Buffer *json) {
  const Verdict verdict = document_finding(document, command)->verdict;
  Buffer text = {0};
  if (describe_verdict(document, command, &text)) {
    open_diagnostic(json, verdict == VERDICT_UNKNOWN ? SEVERITY_WARNING : SEVERITY_HINT,
                    verdict_names[verdict], buffer_span(&text));
    document_write_range(document, json, "range", script_command(&document->script, command)->node);
    json_close_object(json);
  }
  buffer_free(&text);
}

typedef struct Membership {
  Node member;
  uint32_t check;
} Membership;

static int compare_memberships(const void *left, const void *right) {
  const Membership *a = left;
  const Membership *b = right;
  if (a->member != b->member)
    return a->member < b->member ? -1 : 1;
  return (a->check > b->check) - (a->check < b->check);
}

static void write_member(Document *document, Membership first, uint32_t others, Buffer *json) {
  Buffer text = {0};
  buffer_format(&text, "in the unsat core of the check on line %u",
                document_line_of(document, first.check));
  if (others)
    buffer_format(&text, ", and of %u more", others);
  open_diagnostic(json, SEVERITY_INFORMATION, "core", buffer_span(&text));
  document_write_range(document, json, "range", first.member);
  json_close_object(json);
  buffer_free(&text);
}

static void choose_marked(const Document *document, uint32_t *low, uint32_t *high) {
  *low = *high = document->focus;
  for (uint32_t cores = 0; cores < MAX_MARKED_CORES && *high - *low < document->findings.count;) {
    const bool upwards = *high == document->findings.count ||
                         (*low && document->focus - *low < *high - document->focus);
    cores += document_finding(document, upwards ? --*low : (*high)++)->core.count > 0;
  }
}

/* An assertion gets one mark, however many cores it is in. */
static void write_cores(Document *document, Buffer *json) {
  ARRAY(Membership) all = {0};
  uint32_t low = 0;
  uint32_t high = 0;
  choose_marked(document, &low, &high);
  for (uint32_t check = low; check < high; check++) {
    const Numbers *core = &document_finding(document, check)->core;
    for (uint32_t i = 0; i < core->count; i++)
      array_push(all, (Membership){core->items[i], check});
  }
  if (all.count)
    qsort(all.items, all.count, sizeof *all.items, compare_memberships);
  for (uint32_t first = 0, end = 0; first < all.count; first = end) {
    while (end < all.count && all.items[end].member == all.items[first].member)
      end++;
    write_member(document, all.items[first], end - first - 1, json);
  }
  free(all.items);
}

void write_diagnostics(Document *document, Buffer *json) {
  if (document->fault.size) {
    open_diagnostic(json, SEVERITY_WARNING, "daemon", buffer_span(&document->fault));
    text_write_range(&document->text, json, "range", 0, 0);
    json_close_object(json);
  }
  for (uint32_t command = 0; command < document->findings.count; command++) {
    if (document_finding(document, command)->error)
      write_error(document, command, json);
    write_verdict(document, command, json);
  }
  write_cores(document, json);
}

void write_inlay_hints(const Query *query, Buffer *json) {
  Document *document = query->document;
  Buffer label = {0};
  json_open_array(json, NULL);
  for (uint32_t command = 0; command < document->findings.count; command++) {
    const uint32_t end = script_extent(&document->script, command)->end;
    label.size = 0;
    if (end < query->offset || end > query->end || !describe_verdict(document, command, &label))
      continue;
    json_open_object(json, NULL);
    text_write_position(&document->text, json, "position", end);
    json_span(json, "label", buffer_span(&label));
    json_bool(json, "paddingLeft", true);
    json_close_object(json);
  }
  json_close_array(json);
  buffer_free(&label);
}

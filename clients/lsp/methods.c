/* The editor's requests and notifications. */
#include "clients/lsp/server.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"

#include <stdio.h>

enum { HOVER_PATIENCE_MS = 2000 };

static const char capabilities[] =
    "{\"capabilities\":{"
    "\"positionEncoding\":\"utf-16\","
    "\"textDocumentSync\":{\"openClose\":true,\"change\":2},"
    "\"hoverProvider\":true,"
    "\"definitionProvider\":true,"
    "\"documentHighlightProvider\":true,"
    "\"documentSymbolProvider\":true,"
    "\"inlayHintProvider\":true,"
    "\"completionProvider\":{\"triggerCharacters\":[\":\"]}},"
    "\"serverInfo\":{\"name\":\"decorum-lsp\",\"version\":\"" DECORUM_VERSION "\"}}";

typedef void View(const Query *query, Buffer *json);

static void reply_with(Server *server, Span id, View *view, const Query *query) {
  Buffer result = {0};
  view(query, &result);
  editor_reply(&server->editor, id, buffer_span(&result));
  buffer_free(&result);
}

static void answer_hover(Server *server) {
  if (server->hover.id.size)
    reply_with(server, buffer_span(&server->hover.id), write_hover, &server->hover.query);
  buffer_clear(&server->hover.id);
}

static void refuse_hover(Server *server, int code, const char *message) {
  if (server->hover.id.size)
    editor_refuse(&server->editor, buffer_span(&server->hover.id), code, message);
  buffer_clear(&server->hover.id);
}

void server_continue_hover(Server *server) {
  WaitingHover *hover = &server->hover;
  uint32_t check = 0;
  if (!hover->id.size)
    return;
  const bool coming = hover_needs_model(&hover->query, &check) &&
                      analysis_await_model(hover->query.document, check);
  if (!coming || server->analysis.link.state != LINK_UP || hover->deadline <= now_whole_ms())
    answer_hover(server);
}

static const char *uri_of(const RpcCall *call) {
  return string_of(member_of(call->params, "textDocument"), "uri");
}

static Document **find_document(const Server *server, const RpcCall *call) {
  for (uint32_t i = 0; i < server->documents.count; i++)
    if (!strcmp(server->documents.items[i]->uri, uri_of(call)))
      return &server->documents.items[i];
  return NULL;
}

static void before_change(Server *server, const Document *document) {
  if (server->hover.query.document == document)
    refuse_hover(server, LSP_CONTENT_MODIFIED, "the document has changed");
}

static void remove_document(Server *server, Document **slot) {
  before_change(server, *slot);
  document_free(*slot, &server->analysis.link);
  *slot = array_last(server->documents);
  server->documents.count--;
}

void server_close_documents(Server *server) {
  while (server->documents.count)
    remove_document(server, server->documents.items);
}

static void note_version(Document *document, const RpcCall *call) {
  const cJSON *version = member_of(member_of(call->params, "textDocument"), "version");
  if (cJSON_IsNumber(version))
    document->version = version->valueint;
}

static void did_open(Server *server, const RpcCall *call) {
  Document **slot = find_document(server, call);
  if (slot)
    remove_document(server, slot);
  const Span text = span_of(string_of(member_of(call->params, "textDocument"), "text"));
  array_push(server->documents, document_new(uri_of(call), text));
  note_version(array_last(server->documents), call);
}

static void did_change(Server *server, const RpcCall *call) {
  Document **slot = find_document(server, call);
  if (!slot)
    return;
  before_change(server, *slot);
  note_version(*slot, call);
  const cJSON *changes = member_of(call->params, "contentChanges");
  const cJSON *change = NULL;
  cJSON_ArrayForEach (change, changes)
    if (!document_edit(*slot, change))
      fputs("decorum-lsp: passed over a malformed change\n", stderr);
}

static void did_close(Server *server, const RpcCall *call) {
  Document **slot = find_document(server, call);
  if (!slot)
    return;
  remove_document(server, slot);
  Buffer params = {0};
  json_open_object(&params, NULL);
  json_string(&params, "uri", uri_of(call));
  json_raw(&params, "diagnostics", span_of("[]"));
  json_close_object(&params);
  editor_notify(&server->editor, "textDocument/publishDiagnostics", buffer_span(&params));
  buffer_free(&params);
}

static void configure(Server *server, const cJSON *settings) {
  const double timeout = cJSON_GetNumberValue(member_of(settings, "timeoutMs"));
  const bool valid = timeout >= 0 && timeout <= (double)RPC_MAX_COUNT;
  if (!valid || (uint64_t)timeout == server->analysis.timeout_ms)
    return;
  server->analysis.timeout_ms = (uint64_t)timeout;
  for (uint32_t i = 0; i < server->documents.count; i++)
    document_retry_checks(server->documents.items[i], &server->analysis.link);
}

static void did_change_configuration(Server *server, const RpcCall *call) {
  configure(server, member_of(member_of(call->params, "settings"), "decorum"));
}

static void cancel_request(Server *server, const RpcCall *call) {
  if (call->params && span_equal(json_member(json_member(call->source, "params"), "id"),
                                 buffer_span(&server->hover.id)))
    refuse_hover(server, RPC_CANCELLED, "cancelled");
}

static void initialize(Server *server, const RpcCall *call) {
  const cJSON *all = member_of(call->params, "capabilities");
  const cJSON *document = member_of(all, "textDocument");
  const cJSON *symbols = member_of(document, "documentSymbol");
  const cJSON *hints = member_of(member_of(all, "workspace"), "inlayHint");
  const cJSON *formats = member_of(member_of(document, "hover"), "contentFormat");
  Abilities *can = &server->editor.can;
  can->symbol_trees = cJSON_IsTrue(member_of(symbols, "hierarchicalDocumentSymbolSupport"));
  can->hint_refresh = cJSON_IsTrue(member_of(hints, "refreshSupport"));
  const cJSON *format = NULL;
  cJSON_ArrayForEach (format, formats)
    can->markdown |= span_equal(span_of(cJSON_GetStringValue(format)), span_of("markdown"));
  configure(server, member_of(call->params, "initializationOptions"));
  server->phase = PHASE_SERVING;
  editor_reply(&server->editor, call->id, span_of(capabilities));
}

static void shut_down(Server *server, const RpcCall *call) {
  server_close_documents(server);
  server->phase = PHASE_SHUT_DOWN;
  editor_reply(&server->editor, call->id, (Span){0});
}

typedef enum Where { ANYWHERE, AT_POSITION, IN_RANGE } Where;

static const struct {
  const char *method;
  View *view;
  Where where;
} views[] = {
    {"textDocument/hover", write_hover, AT_POSITION},
    {"textDocument/definition", write_definitions, AT_POSITION},
    {"textDocument/documentHighlight", write_highlights, AT_POSITION},
    {"textDocument/completion", write_completions, AT_POSITION},
    {"textDocument/documentSymbol", write_outline, ANYWHERE},
    {"textDocument/inlayHint", write_inlay_hints, IN_RANGE},
};

static const struct {
  const char *method;
  void (*handle)(Server *server, const RpcCall *call);
} notifications[] = {
    {"textDocument/didOpen", did_open},
    {"textDocument/didChange", did_change},
    {"textDocument/didClose", did_close},
    {"workspace/didChangeConfiguration", did_change_configuration},
    {"$/cancelRequest", cancel_request},
};

static bool read_place(Query *query, const cJSON *params, Where where) {
  const Text *text = &query->document->text;
  const cJSON *range = member_of(params, "range");
  if (where == IN_RANGE)
    return text_read_position(text, member_of(range, "start"), &query->offset) &&
           text_read_position(text, member_of(range, "end"), &query->end);
  return where == ANYWHERE ||
         text_read_position(text, member_of(params, "position"), &query->offset);
}

static void show(Server *server, const RpcCall *call, View *view, Where where) {
  Document **slot = find_document(server, call);
  Query query = {.document = slot ? *slot : NULL, .can = server->editor.can};
  if (!slot || !read_place(&query, call->params, where)) {
    editor_refuse(&server->editor, call->id, RPC_INVALID_PARAMS,
                  slot ? "expected a line and a character" : "the document is not open");
    return;
  }
  document_refresh(query.document, &server->analysis.link);
  if (view != write_hover) {
    reply_with(server, call->id, view, &query);
    return;
  }
  answer_hover(server);
  buffer_assign(&server->hover.id, call->id);
  server->hover.query = query;
  server->hover.deadline = now_whole_ms() + HOVER_PATIENCE_MS;
}

static void handle_request(Server *server, const RpcCall *call) {
  Editor *editor = &server->editor;
  const bool initializes = !strcmp(call->method, "initialize");
  if (server->phase == PHASE_NEW && initializes) {
    initialize(server, call);
  } else if (server->phase == PHASE_NEW) {
    editor_refuse(editor, call->id, LSP_NOT_INITIALIZED, "initialize must come first");
  } else if (server->phase == PHASE_SHUT_DOWN || initializes) {
    editor_refuse(editor, call->id, RPC_INVALID_REQUEST, "it is too late for this request");
  } else if (!strcmp(call->method, "shutdown")) {
    shut_down(server, call);
  } else {
    for (size_t i = 0; i < sizeof views / sizeof *views; i++) {
      if (!strcmp(call->method, views[i].method)) {
        show(server, call, views[i].view, views[i].where);
        return;
      }
    }
    editor_refuse(editor, call->id, RPC_METHOD_NOT_FOUND, "no such method");
  }
}

void server_handle(Server *server, const RpcCall *call) {
  if (call->id.size) {
    handle_request(server, call);
    return;
  }
  server->exiting = !strcmp(call->method, "exit");
  for (size_t i = 0; i < sizeof notifications / sizeof *notifications; i++)
    if (server->phase == PHASE_SERVING && !strcmp(call->method, notifications[i].method))
      notifications[i].handle(server, call);
}

#include "clients/lsp/server.h"

#include "protocol/json_write.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum { MESSAGE_ERROR = 1 };

static void publish(Server *server, Document *document) {
  Buffer params = {0};
  json_open_object(&params, NULL);
  json_string(&params, "uri", document->uri);
  buffer_format(&params, ",\"version\":%.0f", document->version);
  json_open_array(&params, "diagnostics");
  write_diagnostics(document, &params);
  json_close_array(&params);
  json_close_object(&params);
  editor_notify(&server->editor, "textDocument/publishDiagnostics", buffer_span(&params));
  buffer_free(&params);
  if (server->editor.can.hint_refresh)
    editor_request(&server->editor, "workspace/inlayHint/refresh");
  document->publish_at = 0;
}

/* With the last error and verdict in, there is nothing to gather news for. */
static void publish_if_due(Server *server, Document *document) {
  const Step checking = document->lanes[FOR_VERDICTS].step;
  const bool complete = server->analysis.link.state == LINK_UP && checking == STEP_IDLE &&
                        document->lanes[FOR_ERRORS].step == STEP_IDLE;
  const bool newly_complete = complete && !document->complete;
  document->complete = complete;
  if (document->publish_at && (newly_complete || document->publish_at <= now_whole_ms()))
    publish(server, document);
}

static void warn_of_link(Server *server) {
  Buffer text = {0};
  Buffer params = {0};
  buffer_format(&text, "Decorum has no errors or verdicts to show until it reaches its daemon: %s",
                buffer_string(&server->analysis.link.fault));
  json_open_object(&params, NULL);
  json_number(&params, "type", MESSAGE_ERROR);
  json_span(&params, "message", buffer_span(&text));
  json_close_object(&params);
  editor_notify(&server->editor, "window/showMessage", buffer_span(&params));
  buffer_free(&params);
  buffer_free(&text);
}

/* A lost connection is made again in silence. Failing at that is told once. */
static void keep_link(Server *server) {
  Link *link = &server->analysis.link;
  if (link->state == LINK_DOWN && server->documents.count && link->retry_at <= now_whole_ms()) {
    link_connect(link);
    if (link->state != LINK_UP && !server->warned)
      warn_of_link(server);
    server->warned = link->state != LINK_UP;
  }
  if (link->state != LINK_BROKEN)
    return;
  link_close(link);
  for (uint32_t i = 0; i < server->documents.count; i++) {
    Document *document = server->documents.items[i];
    if (document->lanes[FOR_VERDICTS].step == STEP_CHECK)
      document_touch(document);
    document_forget_sessions(document);
  }
}

static void take_reply(Server *server, const cJSON *reply) {
  for (uint32_t i = 0; i < server->documents.count; i++)
    if (analysis_take_reply(&server->analysis, server->documents.items[i], reply))
      return;
  /* Its document was closed while the session was being opened. */
  const Span session = span_of(string_of(member_of(reply, "result"), "session"));
  if (session.size)
    link_close_session(&server->analysis.link, session);
}

/* Sending may receive replies too, so this goes on until none is left. */
static void work(Server *server) {
  Link *link = &server->analysis.link;
  for (uint32_t i = 0; i < server->documents.count; i++)
    document_refresh(server->documents.items[i], link);
  keep_link(server);
  for (;;) {
    server_continue_hover(server);
    for (uint32_t i = 0; i < server->documents.count && link->state == LINK_UP; i++)
      analysis_continue(&server->analysis, server->documents.items[i]);
    cJSON *reply = link_next_reply(link);
    if (!reply)
      break;
    take_reply(server, reply);
    cJSON_Delete(reply);
  }
  for (uint32_t i = 0; i < server->documents.count; i++)
    publish_if_due(server, server->documents.items[i]);
}

static uint64_t earlier(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

/* As poll takes it. */
static int time_to_wait(const Server *server) {
  const Link *link = &server->analysis.link;
  uint64_t next = server->hover.id.size ? server->hover.deadline : UINT64_MAX;
  if (link->state == LINK_BROKEN)
    return 0;
  if (link->state == LINK_DOWN && server->documents.count)
    next = earlier(next, link->retry_at);
  for (uint32_t i = 0; i < server->documents.count; i++)
    if (server->documents.items[i]->publish_at)
      next = earlier(next, server->documents.items[i]->publish_at);
  return next == UINT64_MAX ? -1 : (int)(next - earlier(next, now_whole_ms()));
}

static void await_input(Server *server) {
  Link *link = &server->analysis.link;
  struct pollfd inputs[] = {
      {.fd = STDIN_FILENO, .events = POLLIN},
      {.fd = link->state == LINK_UP ? link->client.socket : -1, .events = POLLIN},
  };
  if (poll(inputs, 2, time_to_wait(server)) < 0) {
    server->editor.gone = errno != EINTR;
    return;
  }
  if (inputs[0].revents)
    editor_read(&server->editor);
  if (inputs[1].revents)
    link_read(link);
}

int server_run(const char *address, uint64_t timeout_ms) {
  Server server = {.analysis = {.link.address = address, .timeout_ms = timeout_ms}};
  while (!server.exiting && !server.editor.gone) {
    await_input(&server);
    for (RpcCall call; !server.exiting && editor_next_call(&server.editor, &call);) {
      server_handle(&server, &call);
      rpc_call_free(&call);
    }
    if (!server.exiting && !server.editor.gone)
      work(&server);
  }
  server_close_documents(&server);
  link_close(&server.analysis.link);
  buffer_free(&server.analysis.link.fault);
  buffer_free(&server.hover.id);
  free(server.documents.items);
  editor_free(&server.editor);
  return server.phase == PHASE_SHUT_DOWN ? EXIT_SUCCESS : EXIT_FAILURE;
}

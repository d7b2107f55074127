#include "clients/lsp/link.h"

#include "protocol/json_write.h"

#include <errno.h>
#include <sys/socket.h>

enum { FIRST_PAUSE_MS = 50, LONGEST_PAUSE_MS = 5000, ENVELOPE_BYTES = 96 };

static void break_link(Link *link, const char *cause) {
  if (link->state == LINK_BROKEN)
    return;
  link->state = LINK_BROKEN;
  buffer_assign(&link->fault, span_of(cause));
}

void link_connect(Link *link) {
  link->state = LINK_UP;
  const bool greeted = client_connect(&link->client, link->address) && client_hello(&link->client);
  link->max_message = client_limit(&link->client, "maxMessage");
  link->connected_at = now_whole_ms();
  if (greeted)
    buffer_clear(&link->fault);
  else
    break_link(link, client_fault(&link->client));
}

void link_close(Link *link) {
  if (link->state == LINK_DOWN)
    return;
  client_close(&link->client);
  link->state = LINK_DOWN;
  const uint64_t now = now_whole_ms();
  if (!link->pause || now - link->connected_at > LONGEST_PAUSE_MS)
    link->pause = FIRST_PAUSE_MS;
  else
    link->pause = 2 * link->pause < LONGEST_PAUSE_MS ? 2 * link->pause : LONGEST_PAUSE_MS;
  link->retry_at = now + link->pause;
}

bool link_fits(const Link *link, Span params) {
  return params.size + ENVELOPE_BYTES <= link->max_message;
}

uint64_t link_send(Link *link, const char *method, Span params) {
  if (link->state == LINK_UP && !client_send(&link->client, method, params))
    break_link(link, client_fault(&link->client));
  return link->client.last_id;
}

void link_cancel(Link *link, uint64_t id) {
  if (link->state == LINK_UP && !client_cancel(&link->client, id))
    break_link(link, client_fault(&link->client));
}

void link_close_session(Link *link, Span session) {
  Buffer params = {0};
  json_open_object(&params, NULL);
  json_span(&params, "session", session);
  json_close_object(&params);
  link_send(link, "session.close", buffer_span(&params));
  buffer_free(&params);
}

void link_read(Link *link) {
  char bytes[64 * 1024];
  const ssize_t count = recv(link->client.socket, bytes, sizeof bytes, MSG_DONTWAIT);
  if (count > 0)
    framer_feed(&link->client.framer, (Span){bytes, (size_t)count});
  else if (!count || (errno != EINTR && errno != EAGAIN))
    break_link(link, "the daemon closed the connection");
}

/* A busy daemon is treated like a lost one, which tries again later. An error without an id would
 * leave some request unanswered for ever. */
cJSON *link_next_reply(Link *link) {
  Span text = {0};
  if (link->state != LINK_UP || framer_next(&link->client.framer, SIZE_MAX, &text) != FRAME_MESSAGE)
    return NULL;
  cJSON *reply = cJSON_ParseWithLength(text.data, text.size);
  const bool failed = !client_result(&link->client, reply);
  if (!failed || (cJSON_IsNumber(member_of(reply, "id")) && link->client.code != RPC_BUSY))
    return reply;
  break_link(link, client_fault(&link->client));
  cJSON_Delete(reply);
  return NULL;
}

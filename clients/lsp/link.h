/* The connection to the daemon, for a program that must not wait for replies. It is made when it is
 * first needed, and again after it has failed, at growing intervals.
 */
#ifndef DECORUM_LSP_LINK_H
#define DECORUM_LSP_LINK_H

#include "clients/common/client.h"
#include "clients/common/clock.h"

typedef enum LinkState {
  LINK_DOWN,
  LINK_UP,
  LINK_BROKEN, /* down, and the owner has yet to forget its sessions and call link_close */
} LinkState;

/* Times are those of now_whole_ms. */
typedef struct Link {
  const char *address; /* as for client_connect */
  LinkState state;
  Client client;
  uint64_t max_message;
  uint64_t connected_at;
  uint64_t retry_at;
  uint64_t pause;
  Buffer fault; /* why it is not up */
} Link;

void link_connect(Link *link);
void link_close(Link *link);

bool link_fits(const Link *link, Span params);

/* Returns the request's id. If sending fails, the link is broken. */
uint64_t link_send(Link *link, const char *method, Span params);
void link_cancel(Link *link, uint64_t id);
void link_close_session(Link *link, Span session);

/* Takes what has arrived. Call it when the socket is readable. */
void link_read(Link *link);

/* The next whole reply that has arrived, or NULL. Released with cJSON_Delete. */
cJSON *link_next_reply(Link *link);

#endif

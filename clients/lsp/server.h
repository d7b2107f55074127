/* decorum-lsp: one thread between an editor and the daemon. Only a hover ever waits for the daemon,
 * and that not for long; everything else is answered from what is known.
 */
#ifndef DECORUM_LSP_SERVER_H
#define DECORUM_LSP_SERVER_H

#include "clients/lsp/analysis.h"
#include "clients/lsp/views.h"

typedef enum Phase { PHASE_NEW, PHASE_SERVING, PHASE_SHUT_DOWN } Phase;

/* A hover that waits for a model. A later one takes its place. */
typedef struct WaitingHover {
  Buffer id; /* empty if there is none */
  Query query;
  uint64_t deadline;
} WaitingHover;

typedef struct Server {
  Editor editor;
  Analysis analysis;
  Phase phase;
  bool exiting;
  ARRAY(Document *) documents;
  WaitingHover hover;
  bool warned; /* the user has been told that the daemon cannot be reached */
} Server;

/* Returns the exit status. An `address` is as for client_connect. */
int server_run(const char *address, uint64_t timeout_ms);

/* methods.c */
void server_handle(Server *server, const RpcCall *call);

/* Answers the waiting hover, unless its model is on the way and it may wait longer. */
void server_continue_hover(Server *server);

void server_close_documents(Server *server);

#endif

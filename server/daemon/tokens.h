/* The tokens that the daemon accepts.
 *
 * The file is read on another thread: anew for each server.hello, so that a change counts at once,
 * and ten times a second, to close the connections of tokens that have been revoked. While it
 * cannot be read, no token is accepted, and open connections stay.
 */
#ifndef DECORUM_SERVER_TOKENS_H
#define DECORUM_SERVER_TOKENS_H

#include "server/daemon/token_file.h"

/* `token` is NULL if it is refused. */
typedef void TokenChecked(void *context, const Token *token);

typedef struct Tokens {
  Buffer known;    /* of Token */
  Buffer waiting;  /* checks for the next reading */
  Buffer checking; /* checks for the reading under way */
  bool several_tenants;
  bool unreadable; /* which has been logged */
  bool reading;
  /* While `reading`, these belong to the other thread. */
  uv_work_t work;
  Buffer fresh;
  Buffer fault;
} Tokens;

bool tokens_start(Daemon *daemon, Buffer *fault);
void tokens_keep_house(Daemon *daemon);
void tokens_free(Tokens *tokens);

/* Calls back from the loop. The time that it takes does not depend on the secret. */
void tokens_check(Daemon *daemon, Span secret, TokenChecked *done, void *context);

#endif

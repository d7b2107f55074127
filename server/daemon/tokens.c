#include "server/daemon/tokens.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"

#include <sodium.h>

typedef struct Check {
  Digest digest;
  TokenChecked *done;
  void *context;
} Check;

static const Token *find(const Tokens *tokens, const Digest *digest) {
  const Token *found = NULL;
  for (size_t i = 0; i < tokens->known.size / sizeof(Token); i++) {
    const Token *token = (const Token *)tokens->known.data + i;
    if (sodium_memcmp(&token->digest, digest, sizeof *digest) == 0)
      found = token;
  }
  return found;
}

static void count_tenants(Tokens *tokens) {
  const Token *known = (const Token *)tokens->known.data;
  tokens->several_tenants = false;
  for (size_t i = 1; i < tokens->known.size / sizeof(Token); i++)
    tokens->several_tenants |= !tenant_equal(&known[i].tenant, &known[0].tenant);
}

static void close_revoked(Daemon *daemon) {
  list_each (connection, daemon->connections.all, Connection, in_all) {
    if (connection->access != ACCESS_GRANTED)
      continue;
    const Token *token = find(&daemon->tokens, &connection->token.digest);
    if (!token || !tenant_equal(&token->tenant, &connection->token.tenant))
      connection_close(connection, "its token was revoked");
  }
}

static void adopt_reading(Daemon *daemon) {
  Tokens *tokens = &daemon->tokens;
  if (tokens->fault.size && !tokens->unreadable)
    log_text(LOG_ERROR, "tokens-unreadable", "cause", buffer_string(&tokens->fault));
  tokens->unreadable = tokens->fault.size > 0;
  if (!tokens->unreadable &&
      !span_equal(buffer_span(&tokens->fresh), buffer_span(&tokens->known))) {
    buffer_assign(&tokens->known, buffer_span(&tokens->fresh));
    count_tenants(tokens);
    log_text(LOG_INFO, "tokens-changed", "file", daemon->options.tokens);
    close_revoked(daemon);
  }
  buffer_clear(&tokens->fresh);
  buffer_clear(&tokens->fault);
}

static void read_elsewhere(uv_work_t *work) {
  Daemon *daemon = work->data;
  token_file_read(daemon->options.tokens, &daemon->tokens.fresh, &daemon->tokens.fault);
}

static void start_reading(Daemon *daemon);

static void on_read(uv_work_t *work, int status) {
  (void)status;
  Daemon *daemon = work->data;
  Tokens *tokens = &daemon->tokens;
  adopt_reading(daemon);
  for (size_t i = 0; i < tokens->checking.size / sizeof(Check); i++) {
    const Check *check = (const Check *)tokens->checking.data + i;
    check->done(check->context, tokens->unreadable ? NULL : find(tokens, &check->digest));
  }
  buffer_free(&tokens->checking);
  tokens->reading = false;
  if (tokens->waiting.size)
    start_reading(daemon);
}

static void start_reading(Daemon *daemon) {
  Tokens *tokens = &daemon->tokens;
  if (tokens->reading)
    return;
  tokens->reading = true;
  tokens->checking = tokens->waiting;
  tokens->waiting = (Buffer){0};
  tokens->work.data = daemon;
  uv_queue_work(&daemon->loop, &tokens->work, read_elsewhere, on_read);
}

void tokens_check(Daemon *daemon, Span secret, TokenChecked *done, void *context) {
  const Check check = {token_digest(secret), done, context};
  buffer_append(&daemon->tokens.waiting, &check, sizeof check);
  start_reading(daemon);
}

void tokens_keep_house(Daemon *daemon) {
  if (daemon->options.tokens && daemon->connections.admitted)
    start_reading(daemon);
}

bool tokens_start(Daemon *daemon, Buffer *fault) {
  const char *path = daemon->options.tokens;
  if (path && !token_file_read(path, &daemon->tokens.known, fault))
    return false;
  count_tenants(&daemon->tokens);
  return true;
}

void tokens_free(Tokens *tokens) {
  buffer_free(&tokens->known);
  buffer_free(&tokens->fresh);
  buffer_free(&tokens->fault);
}

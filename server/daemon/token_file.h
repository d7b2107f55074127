/* The file of tokens, and the `decorumd token` command. Everything here blocks.
 *
 * The first line is "decorum-tokens 1". Each further line has a tenant's name and the BLAKE2b
 * digest of a token, in hexadecimal. A token is 256 random bits, so its digest needs no salt.
 */
#ifndef DECORUM_SERVER_TOKEN_FILE_H
#define DECORUM_SERVER_TOKEN_FILE_H

#include "server/daemon/types.h"

typedef struct Digest {
  unsigned char bytes[32];
} Digest;

typedef struct Token {
  Tenant tenant;
  Digest digest;
} Token;

Digest token_digest(Span secret);

/* Appends each Token to `tokens`. An empty file has none. */
bool token_file_read(const char *path, Buffer *tokens, Buffer *fault);

/* Takes the arguments after "token", and returns the exit status. */
int token_command(int count, char **arguments);

#endif

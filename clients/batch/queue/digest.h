/* BLAKE2b-256 over a list of texts, in hexadecimal. Different lists give different input. */
#ifndef DECORUM_QUEUE_DIGEST_H
#define DECORUM_QUEUE_DIGEST_H

#include "protocol/buffer.h"

#include <sodium.h>

enum { DIGEST_BYTES = 32, DIGEST_DIGITS = 2 * DIGEST_BYTES };

typedef struct Digest {
  char text[DIGEST_DIGITS + 1];
} Digest;

typedef crypto_generichash_state Digester;

void digest_begin(Digester *digester);

/* Adds the size as eight bytes, lowest first, and then the text. */
void digest_add(Digester *digester, Span text);
Digest digest_end(Digester *digester);

Digest digest_of(Span text);

#endif

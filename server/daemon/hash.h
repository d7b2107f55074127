/* For tables of what clients send: SipHash with a key that is drawn once, so that no client can
 * choose texts that collide. Only the loop's thread may use it. */
#ifndef DECORUM_SERVER_HASH_H
#define DECORUM_SERVER_HASH_H

#include "protocol/buffer.h"

uint64_t hash_of(Span text);

#endif

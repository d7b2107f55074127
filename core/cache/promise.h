/* Promises of entries that are about to be written.
 *
 * An answer is sent before its entry is written, and a client can put the same question to another
 * process in between. So the writer first takes a lock on one byte of the cache's folder, chosen by
 * the key, and a reader waits a moment for as long as that byte is locked.
 */
#ifndef DECORUM_CACHE_PROMISE_H
#define DECORUM_CACHE_PROMISE_H

#include "cache/store.h"

typedef struct Promises {
  int folder; /* a descriptor, or -1 */
  bool made;
} Promises;

/* `path` is that of the cache, and may be NULL. */
Promises promises_open(const char *path);
void promises_close(Promises *promises);

void promise_make(Promises *promises, const Key *key);
void promises_end(Promises *promises);

/* Waits for another process's promise of the key, or of any key if it is NULL. */
void promise_await(const Promises *promises, const Key *key);

#endif

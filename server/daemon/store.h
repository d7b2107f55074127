/* Writes durable sessions off the event loop.
 *
 * One transaction is under way at a time, on another thread. What is asked for meanwhile goes into
 * the next, so many sessions share one wait for the disk, and writes keep their order.
 */
#ifndef DECORUM_SERVER_STORE_H
#define DECORUM_SERVER_STORE_H

#include "server/daemon/database.h"

typedef struct Store {
  uv_loop_t *loop;
  uv_work_t work;
  Buffer queued; /* of StoreWrite */
  uint64_t failures;
  Buffer directory; /* empty if the daemon has none; both threads read it */
  /* While `writing` is not empty, these belong to the other thread. */
  Buffer writing;
  Database database;
  Buffer fault;
} Store;

/* If `directory` is NULL, each `identity` has a directory of its own in the user's state
 * directory, which is made only when the first durable session is. */
bool store_open(Store *store, uv_loop_t *loop, const char *directory, Span identity, Buffer *fault);
void store_close(Store *store);

/* Free bytes on the disk of the state directory, or UINT64_MAX if that is not known yet. */
uint64_t store_free_space(Store *store);

/* The memory that writing so many bytes takes: SQLite copies them. */
static inline uint64_t store_memory_for(uint64_t bytes) {
  return 2 * bytes;
}

/* Takes `write.changes`. */
void store_write(Store *store, StoreWrite write);

/* Starts a transaction, if one is wanted and none is under way. */
void store_flush(Store *store);
bool store_is_idle(const Store *store);

#endif

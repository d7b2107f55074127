/* Finds a connection's request by its id in constant time, so that cancelling all of a long queue
 * takes time in proportion to it. The table is made only when it is first needed, and its hash has
 * a secret key, since clients choose the ids. A zeroed index is empty. */
#ifndef DECORUM_SERVER_REQUEST_INDEX_H
#define DECORUM_SERVER_REQUEST_INDEX_H

#include "server/daemon/types.h"

typedef struct RequestIndex {
  List *buckets; /* or NULL */
  size_t bucket_count;
} RequestIndex;

/* Each is told of a request that is in its connection's list. */
void request_index_add(Request *request);
void request_index_remove(Request *request);

/* The oldest with that id, or NULL. */
Request *request_index_find(Connection *connection, Span id);

#endif

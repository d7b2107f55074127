#include "server/daemon/request_index.h"

#include "server/daemon/connection.h"
#include "server/daemon/hash.h"
#include "server/daemon/request.h"

#include <stdlib.h>

/* The table is made anew when a bucket has this many requests on average. */
enum { CROWDED = 4 };

static List *bucket_of(const RequestIndex *index, Span id) {
  return &index->buckets[hash_of(id) % index->bucket_count];
}

void request_index_add(Request *request) {
  const RequestIndex *index = &request->connection->index;
  if (index->buckets && request->id.size)
    list_append(bucket_of(index, buffer_span(&request->id)), &request->in_index);
}

void request_index_remove(Request *request) {
  Connection *connection = request->connection;
  list_remove(&request->in_index);
  if (connection->requests.count > 1)
    return;
  free(connection->index.buckets);
  connection->index = (RequestIndex){0};
}

Request *request_index_find(Connection *connection, Span id) {
  RequestIndex *index = &connection->index;
  if (!index->buckets || connection->requests.count > CROWDED * index->bucket_count) {
    List *old = index->buckets;
    index->bucket_count = connection->requests.count + 1;
    index->buckets = allocate_zeroed(index->bucket_count * sizeof *index->buckets);
    list_each (request, connection->requests, Request, in_connection)
      request_index_add(request);
    free(old);
  }
  list_each (request, *bucket_of(index, id), Request, in_index)
    if (span_equal(buffer_span(&request->id), id))
      return request;
  return NULL;
}

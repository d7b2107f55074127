/* The sending side of a stream. What is added to `pending` goes out together at the next flush. */
#ifndef DECORUM_SERVER_OUTLET_H
#define DECORUM_SERVER_OUTLET_H

#include "protocol/buffer.h"

#include <uv.h>

typedef struct Outlet {
  uv_stream_t *stream;
  /* Called from the loop when a write that had to wait has ended, well or not. May be NULL. */
  void (*written)(uv_stream_t *stream);
  Buffer pending;
  Buffer in_flight; /* libuv is writing it */
  uv_write_t request;
  uint64_t flushed; /* bytes, ever */
  bool broken;      /* the peer is gone, and all further bytes are dropped */
} Outlet;

void outlet_flush(Outlet *outlet);

static inline size_t outlet_size(const Outlet *outlet) {
  return outlet->pending.size + outlet->in_flight.size;
}

static inline size_t outlet_memory(const Outlet *outlet) {
  return outlet->pending.capacity + outlet->in_flight.capacity;
}

/* How many bytes the kernel has taken. It stands still while the peer does not read. */
static inline uint64_t outlet_progress(const Outlet *outlet) {
  return outlet->flushed - uv_stream_get_write_queue_size(outlet->stream);
}

/* Once the stream has been closed. */
void outlet_free(Outlet *outlet);

#endif

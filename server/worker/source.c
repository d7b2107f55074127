#include "server/worker/worker.h"

static size_t read_source(void *context, char *buffer, size_t capacity) {
  Source *source = context;
  const size_t count = source->unread.size < capacity ? source->unread.size : capacity;
  if (count)
    memcpy(buffer, source->unread.data, count);
  source->unread = span_from(source->unread, count);
  return count;
}

void source_open(Source *source, Span text) {
  source->unread = text;
  source->splitter = decorum_splitter_new(read_source, source);
}

void source_close(Source *source) {
  if (source->splitter)
    decorum_splitter_free(source->splitter);
  *source = (Source){0};
}

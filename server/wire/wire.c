#include "server/wire/wire.h"

#include "protocol/json_write.h"

#include <time.h>

uint64_t wire_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

static void write_frame(Buffer *output, Span fields, const Span *spans, size_t count) {
  size_t size = sizeof size + fields.size;
  for (size_t i = 0; i < count; i++)
    size += sizeof size + spans[i].size + 1;
  buffer_reserve(output, size);
  buffer_append(output, &size, sizeof size);
  buffer_span_append(output, fields);
  for (size_t i = 0; i < count; i++) {
    buffer_append(output, &spans[i].size, sizeof size);
    buffer_span_append(output, spans[i]);
    buffer_byte(output, '\0');
  }
}

void wire_write_order(Buffer *output, const Order *order) {
  const Span spans[] = {order->stack, order->check, order->pins,  order->model,
                        order->name,  order->text,  order->cache, order->options};
  const Span fields = {(const char *)&order->fields, sizeof order->fields};
  write_frame(output, fields, spans, sizeof spans / sizeof *spans);
}

void wire_write_report(Buffer *output, const Report *report) {
  const Span spans[] = {report->changes, report->output, report->checks, report->body,
                        report->warning};
  const Span fields = {(const char *)&report->fields, sizeof report->fields};
  write_frame(output, fields, spans, sizeof spans / sizeof *spans);
}

static bool take_bytes(Span *frame, void *bytes, size_t size) {
  if (frame->size < size)
    return false;
  memcpy(bytes, frame->data, size);
  *frame = span_from(*frame, size);
  return true;
}

static bool take_fields(Span *frame, void *fields, size_t size) {
  size_t frame_size = 0;
  return take_bytes(frame, &frame_size, sizeof frame_size) && take_bytes(frame, fields, size);
}

static bool take_span(Span *frame, Span *span) {
  if (!take_bytes(frame, &span->size, sizeof span->size) || span->size >= frame->size)
    return false;
  span->data = frame->data;
  *frame = span_from(*frame, span->size + 1);
  return true;
}

size_t wire_frame_size(Span input) {
  size_t size = 0;
  return take_bytes(&input, &size, sizeof size) ? size : 0;
}

bool wire_read_order(Span frame, Order *order) {
  return take_fields(&frame, &order->fields, sizeof order->fields) &&
         take_span(&frame, &order->stack) && take_span(&frame, &order->check) &&
         take_span(&frame, &order->pins) && take_span(&frame, &order->model) &&
         take_span(&frame, &order->name) && take_span(&frame, &order->text) &&
         take_span(&frame, &order->cache) && take_span(&frame, &order->options) && !frame.size;
}

bool wire_read_report(Span frame, Report *report) {
  return take_fields(&frame, &report->fields, sizeof report->fields) &&
         take_span(&frame, &report->changes) && take_span(&frame, &report->output) &&
         take_span(&frame, &report->checks) && take_span(&frame, &report->body) &&
         take_span(&frame, &report->warning) && !frame.size;
}

static bool take_string(Span *rest, const char **string) {
  const char *end = rest->size ? memchr(rest->data, '\0', rest->size) : NULL;
  if (!end)
    return false;
  *string = rest->data;
  *rest = span_from(*rest, (size_t)(end + 1 - rest->data));
  return true;
}

bool wire_next_option(Span *options, const char **name, const char **value) {
  return take_string(options, name) && take_string(options, value);
}

const char *mishap_name(Mishap mishap) {
  return mishap == MISHAP_TIMEOUT ? "timeout" : mishap == MISHAP_MEMOUT ? "memout" : "crash";
}

void wire_write_unknown(Buffer *json, Mishap mishap, uint64_t nanoseconds) {
  json_string(json, "status", "unknown");
  json_string(json, "reason", mishap_name(mishap));
  json_bool(json, "cached", false);
  json_decimal(json, "timeMs", (double)nanoseconds / MILLISECOND);
  json_number(json, "rlimit", 0);
  json_raw(json, "stats", span_of("{}"));
}

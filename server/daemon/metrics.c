#include "server/daemon/metrics.h"

#include "server/daemon/daemon.h"

#include <stdlib.h>

enum { MAX_SCRAPES = 64, MAX_HEAD_BYTES = 8192 };

#define SCRAPE_TIME (5 * SECOND)

typedef struct Scrape {
  Socket socket;
  Link link;
  Outlet outlet;
  Buffer head;
  uint64_t opened_at;
} Scrape;

static void on_closed(uv_handle_t *handle) {
  Scrape *scrape = handle->data;
  outlet_free(&scrape->outlet);
  buffer_free(&scrape->head);
  free(scrape);
}

static void close_scrape(Scrape *scrape) {
  if (!scrape->link.list)
    return;
  list_remove(&scrape->link);
  uv_close(&scrape->socket.handle, on_closed);
}

static void on_written(uv_stream_t *stream) {
  close_scrape(stream->data);
}

static bool asks_for(Span target, const char *path) {
  const size_t length = strlen(path);
  return span_starts_with(target, span_of(path)) && target.size > length &&
         (target.data[length] == ' ' || target.data[length] == '?');
}

static const char *write_body(Daemon *daemon, Span target, Buffer *body) {
  if (asks_for(target, "/metrics")) {
    stats_write_prometheus(daemon, body);
    return "200 OK";
  }
  if (!asks_for(target, "/healthz") && !asks_for(target, "/health")) {
    buffer_text(body, "try /metrics or /healthz\n");
    return "404 Not Found";
  }
  const bool serving = daemon->phase == PHASE_SERVING;
  buffer_text(body, serving ? "ok\n" : "shutting down\n");
  return serving ? "200 OK" : "503 Service Unavailable";
}

static void answer(Daemon *daemon, Scrape *scrape) {
  const Span head = buffer_span(&scrape->head);
  const bool wants_body = span_starts_with(head, span_of("GET "));
  const char *status = "405 Method Not Allowed";
  Buffer body = {0};
  if (wants_body || span_starts_with(head, span_of("HEAD ")))
    status = write_body(daemon, span_from(head, strlen(wants_body ? "GET " : "HEAD ")), &body);
  buffer_format(&scrape->outlet.pending,
                "HTTP/1.1 %s\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                "Content-Length: %zu\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n",
                status, body.size);
  if (wants_body)
    buffer_span_append(&scrape->outlet.pending, buffer_span(&body));
  buffer_free(&body);
  uv_read_stop(&scrape->socket.stream);
  outlet_flush(&scrape->outlet);
  if (!outlet_size(&scrape->outlet))
    close_scrape(scrape);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  Scrape *scrape = stream->data;
  if (count < 0 || scrape->head.size + (size_t)count > MAX_HEAD_BYTES) {
    close_scrape(scrape);
    return;
  }
  buffer_append(&scrape->head, buffer->base, (size_t)count);
  const char *head = buffer_string(&scrape->head);
  if (strstr(head, "\r\n\r\n") || strstr(head, "\n\n"))
    answer(DAEMON_OF(stream), scrape);
}

void metrics_accept(uv_stream_t *listener, int status) {
  if (status < 0)
    return;
  Daemon *daemon = DAEMON_OF(listener);
  if (daemon->scrapes.count == MAX_SCRAPES)
    close_scrape(LIST_FIRST(daemon->scrapes, Scrape, link));
  Scrape *scrape = allocate_zeroed(sizeof *scrape);
  scrape->socket.handle.data = scrape;
  scrape->outlet = (Outlet){.stream = &scrape->socket.stream, .written = on_written};
  scrape->opened_at = wire_now();
  list_append(&daemon->scrapes, &scrape->link);
  if (!listener_accept(listener, &scrape->socket) ||
      uv_read_start(&scrape->socket.stream, daemon_lend_buffer, on_read) != 0)
    close_scrape(scrape);
}

void metrics_keep_house(Daemon *daemon, uint64_t now) {
  list_each (scrape, daemon->scrapes, Scrape, link)
    if (now - scrape->opened_at > SCRAPE_TIME)
      close_scrape(scrape);
}

void metrics_close_all(Daemon *daemon) {
  listeners_close(daemon, metrics_accept);
  list_each (scrape, daemon->scrapes, Scrape, link)
    close_scrape(scrape);
}

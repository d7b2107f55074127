#include "server/daemon/outlet.h"

static void on_written(uv_write_t *request, int status) {
  Outlet *outlet = request->data;
  buffer_free(&outlet->in_flight);
  outlet->broken |= status < 0;
  outlet_flush(outlet);
  if (outlet->written)
    outlet->written(outlet->stream);
}

void outlet_flush(Outlet *outlet) {
  if (outlet->in_flight.size || !outlet->pending.size)
    return;
  uv_buf_t bytes = {.base = outlet->pending.data, .len = outlet->pending.size};
  outlet->flushed += bytes.len;
  int sent = UV_EPIPE;
  if (!outlet->broken && !uv_is_closing((uv_handle_t *)outlet->stream))
    sent = uv_try_write(outlet->stream, &bytes, 1);
  if (sent == UV_EAGAIN)
    sent = 0;
  if (sent >= 0 && (size_t)sent < bytes.len) {
    bytes.base += sent;
    bytes.len -= (size_t)sent;
    outlet->request.data = outlet;
    sent = uv_write(&outlet->request, outlet->stream, &bytes, 1, on_written);
    if (sent == 0) {
      outlet->in_flight = outlet->pending;
      outlet->pending = (Buffer){0};
    }
  }
  outlet->broken = sent < 0;
  buffer_clear(&outlet->pending);
}

void outlet_free(Outlet *outlet) {
  buffer_free(&outlet->pending);
  buffer_free(&outlet->in_flight);
}

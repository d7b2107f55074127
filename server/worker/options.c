/* The options that a session was opened with. They are set on each new solver, before its journal.
 */
#include "server/worker/worker.h"

enum { MAX_ECHOED_BYTES = 100 };

static void refuse(Worker *worker, const char *name, const char *value) {
  Buffer message = {0};
  buffer_format(&message, "options: %.*s cannot be set to %.*s: %s", MAX_ECHOED_BYTES, name,
                MAX_ECHOED_BYTES, value, decorum_error(worker->decorum)->cause);
  report_failure(worker, RPC_INVALID_PARAMS, buffer_string(&message));
  buffer_free(&message);
}

/* A session's options were checked when it was opened. One that is refused now was stored by
 * another release, and must not make the session unusable. */
bool options_apply(Worker *worker, const Order *order) {
  const char *name = NULL;
  const char *value = NULL;
  for (Span rest = order->options; wire_next_option(&rest, &name, &value);) {
    if (decorum_set_option(worker->decorum, name, value) != DECORUM_OK && order->fields.one_shot) {
      refuse(worker, name, value);
      return false;
    }
  }
  return true;
}

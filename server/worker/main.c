#include "server/worker/worker.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { READ_BYTES = 32 * 1024, EXIT_USAGE = 2 };

static const char usage[] = "decorum-worker holds the solver of one session.\n"
                            "decorumd starts it; it is of no use on its own.\n";

static bool read_arguments(char **arguments, DecorumSettings *settings, pid_t *daemon) {
  uint64_t numbers[WIRE_ARGUMENT_COUNT] = {0};
  for (int i = WIRE_ARGUMENT_DAEMON_PID; i < WIRE_ARGUMENT_COUNT; i++)
    if (!span_to_number(span_of(arguments[i]), UINT32_MAX, &numbers[i]))
      return false;
  *daemon = (pid_t)numbers[WIRE_ARGUMENT_DAEMON_PID];
  settings->max_width = (uint32_t)numbers[WIRE_ARGUMENT_MAX_WIDTH];
  settings->max_numeral = (uint32_t)numbers[WIRE_ARGUMENT_MAX_NUMERAL];
  settings->max_expansion = (uint32_t)numbers[WIRE_ARGUMENT_MAX_EXPANSION];
  return true;
}

/* Reads until `input` starts with a whole frame, and returns its size. Zero at the end. */
static size_t await_frame(Buffer *input) {
  for (;;) {
    const size_t size = wire_frame_size(buffer_span(input));
    if (size && size <= input->size)
      return size;
    const size_t wanted = size ? size - input->size : READ_BYTES;
    const ssize_t count = read(WIRE_ORDERS, buffer_reserve(input, wanted), wanted);
    if (count > 0)
      input->size += (size_t)count;
    else if (count == 0 || errno != EINTR)
      return 0;
  }
}

static void serve(Worker *worker) {
  Buffer input = {0};
  for (size_t size = await_frame(&input); size; size = await_frame(&input)) {
    Order order;
    if (!wire_read_order((Span){input.data, size}, &order))
      break;
    if (order.fields.operation != OPERATION_RELEASE)
      worker_obey(worker, &order);
    buffer_drop_front(&input, size);
    buffer_trim(&input);
    if (order.fields.operation == OPERATION_RELEASE || order.fields.one_shot)
      worker_release(worker);
  }
  buffer_free(&input);
}

int main(int count, char **arguments) {
  if (count == 2 && !strcmp(arguments[1], "--version"))
    return puts("decorum-worker " DECORUM_VERSION) < 0;
  if (count == 2 && !strcmp(arguments[1], "--help"))
    return fputs(usage, stdout) < 0;

  Worker worker = {.settings = {.context = &worker, .event = worker_hear, .poll = watch_poll}};
  pid_t daemon = 0;
  if (count != WIRE_ARGUMENT_COUNT || !read_arguments(arguments, &worker.settings, &daemon)) {
    fputs(usage, stderr);
    return EXIT_USAGE;
  }
  if (strcmp(arguments[WIRE_ARGUMENT_VERSION], DECORUM_VERSION) != 0) {
    fputs("decorum-worker: the daemon is of another version; restart it\n", stderr);
    return EXIT_USAGE;
  }
  /* The daemon may have died before the request for this signal. */
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != daemon)
    return EXIT_FAILURE;

  prctl(PR_SET_NAME, "decorum-worker"); /* it was started by the number of a descriptor */
  watch_start(&worker);
  report_ready(&worker);
  worker_release(&worker);
  serve(&worker);
  decorum_cache_close(worker.cache);
  buffer_free(&worker.warning);
  worker_free(&worker);
  return EXIT_SUCCESS;
}

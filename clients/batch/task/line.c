#include "clients/batch/task/line.h"

#include "clients/batch/task/system.h"

#include <sys/socket.h>

enum { RETRY_MS = 50 };

void line_init(Line *line, const char *address) {
  *line = (Line){.address = address};
  pthread_mutex_init(&line->lock, NULL);
}

static void set_open(Line *line, bool open) {
  pthread_mutex_lock(&line->lock);
  line->open = open;
  pthread_mutex_unlock(&line->lock);
}

static void hang_up(Line *line) {
  buffer_assign(&line->fault, span_of(client_fault(&line->client)));
  set_open(line, false);
  client_close(&line->client);
}

void line_free(Line *line) {
  if (line->open)
    hang_up(line);
  buffer_free(&line->fault);
  pthread_mutex_destroy(&line->lock);
}

static bool dial(Line *line) {
  const cJSON *hello = NULL;
  if (client_connect(&line->client, line->address)) {
    set_open(line, true);
    hello = line->cut ? NULL : client_hello(&line->client);
  }
  if (!hello) {
    hang_up(line);
    return false;
  }
  line->takes_options = false;
  line->epoch = (uint64_t)number_of(hello, "epoch");
  return true;
}

bool line_connect(Line *line, unsigned patience_ms) {
  const double deadline = now_ms() + patience_ms;
  while (!line->cut && !line->open && !dial(line) && now_ms() < deadline)
    pause_ms(RETRY_MS);
  return line->open;
}

/* A daemon passes over a parameter that it does not know, so it is asked about `options` first. */
static cJSON *run_task(Line *line, const Script *script, const TaskSettings *settings) {
  if (settings->options && !line->takes_options) {
    cJSON *document = client_call(&line->client, "rpc.discover", (Span){0});
    if (!document)
      return NULL;
    const cJSON *parameters = member_of(member_of(document, "components"), "contentDescriptors");
    line->takes_options = member_of(parameters, "options") != NULL;
    cJSON_Delete(document);
    if (!line->takes_options)
      return answer_of_error("the daemon is too old for --set and --seed", (Position){0});
  }
  return task_run(&line->client, script, settings);
}

cJSON *line_run(Line *line, const Script *script, const TaskSettings *settings) {
  cJSON *answer = line->cut ? NULL : run_task(line, script, settings);
  if (!answer)
    hang_up(line);
  return answer;
}

void line_cut(Line *line) {
  pthread_mutex_lock(&line->lock);
  line->cut = true;
  if (line->open)
    shutdown(line->client.socket, SHUT_RDWR);
  pthread_mutex_unlock(&line->lock);
}

#include "clients/node/node.h"

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;

static void end_line(Buffer *line) {
  pthread_mutex_lock(&log_lock);
  log_end(line);
  pthread_mutex_unlock(&log_lock);
}

void node_log(LogLevel level, const char *event, const char *name, const char *text) {
  Buffer line = log_begin(level, event);
  json_string(&line, name, text);
  end_line(&line);
}

void node_log_job(const Slot *slot, LogLevel level, const char *event, const char *cause) {
  if (level == LOG_DEBUG && !slot->node->options.verbose)
    return;
  Buffer line = log_begin(level, event);
  json_string(&line, "run", slot->job.run);
  json_number(&line, "job", slot->job.index);
  if (cause)
    json_string(&line, "cause", cause);
  end_line(&line);
}

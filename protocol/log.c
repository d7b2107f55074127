#include "protocol/log.h"

#include <poll.h>
#include <time.h>
#include <unistd.h>

static uint64_t dropped_lines;

Buffer log_begin(LogLevel level, const char *event) {
  static const char *const levels[] = {"debug", "info", "warning", "error"};
  struct timespec now;
  struct tm parts;
  char seconds[32];
  clock_gettime(CLOCK_REALTIME, &now);
  strftime(seconds, sizeof seconds, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &parts));
  Buffer line = {0};
  buffer_format(&line, "{\"time\":\"%s.%03ldZ\"", seconds, now.tv_nsec / 1000000);
  json_string(&line, "level", levels[level]);
  json_string(&line, "event", event);
  return line;
}

void log_end(Buffer *line) {
  if (dropped_lines)
    json_number(line, "droppedLines", dropped_lines);
  buffer_text(line, "}\n");
  struct pollfd target = {.fd = STDERR_FILENO, .events = POLLOUT};
  const bool written = poll(&target, 1, 0) == 1 && write(STDERR_FILENO, line->data, line->size) > 0;
  dropped_lines = written ? 0 : dropped_lines + 1;
  buffer_free(line);
}

void log_text(LogLevel level, const char *event, const char *name, const char *text) {
  Buffer line = log_begin(level, event);
  json_string(&line, name, text);
  log_end(&line);
}

#include "clients/batch/console.h"

#include "clients/batch/task/system.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { REDRAW_MS = 100, MAX_BAR_CELLS = 40, USUAL_COLUMNS = 80, SLOWEST_SHOWN = 5 };

Console console_open(FILE *stream, bool quiet) {
  const char *kind = getenv("TERM");
  const char *no_colour = getenv("NO_COLOR");
  const bool terminal = isatty(fileno(stream)) && kind && strcmp(kind, "dumb") != 0;
  return (Console){stream, terminal, terminal && !(no_colour && *no_colour), quiet,
                   .started_at = now_ms()};
}

static int column_count(const Console *console) {
  struct winsize size;
  const bool known = ioctl(fileno(console->stream), TIOCGWINSZ, &size) == 0 && size.ws_col;
  return known ? size.ws_col : USUAL_COLUMNS;
}

/* The line stays narrower than the terminal: one that wrapped could not be erased. */
void console_progress(Console *console, const Totals *totals, size_t file_count) {
  const double now = now_ms();
  if (!console->terminal || console->quiet ||
      (console->bar_shown && now - console->drawn_at < REDRAW_MS))
    return;
  const size_t done = file_count - totals->files[OUTCOME_SKIPPED];
  char counts[128];
  const int length =
      snprintf(counts, sizeof counts, "%zu/%zu files, %zu failed, %.0f s", done, file_count,
               done - totals->files[OUTCOME_OK], (now - console->started_at) / 1000);
  const int columns = column_count(console) - 1;
  const int room = columns - length - (int)strlen("[] ");
  const int cells = room < MAX_BAR_CELLS ? room : MAX_BAR_CELLS;
  Buffer line = {0};
  for (int i = 0; i < cells; i++)
    buffer_format(&line, "%s%c%s", i ? "" : "[",
                  (size_t)(i + 1) * file_count <= done * (size_t)cells ? '#' : '.',
                  i + 1 < cells ? "" : "] ");
  fprintf(console->stream, "\r%s%.*s\033[K", buffer_string(&line), columns, counts);
  fflush(console->stream);
  buffer_free(&line);
  console->bar_shown = true;
  console->drawn_at = now;
}

void console_erase_bar(Console *console) {
  if (!console->bar_shown)
    return;
  fputs("\r\033[K", console->stream);
  fflush(console->stream);
  console->bar_shown = false;
}

static const char *colour_of(const Console *console, Outcome outcome) {
  static const char *const colours[] = {"\033[33m", "\033[32m", "\033[33m", "\033[31m", "\033[31m"};
  return console->colour ? colours[outcome] : "";
}

static const char *plain(const Console *console) {
  return console->colour ? "\033[0m" : "";
}

void console_file(Console *console, const File *file) {
  if (console->quiet || (console->terminal && file->outcome == OUTCOME_OK))
    return;
  console_erase_bar(console);
  fprintf(console->stream, "%s%-8s%s %8.3f s  %s\n", colour_of(console, file->outcome),
          outcome_name(file->outcome), plain(console), file->milliseconds / 1000, file->name.data);
  fflush(console->stream);
}

/* The gravest come last, where the eye lands. */
static void print_failures(FILE *stream, const Files *files) {
  const char *heading = "\nFailures:\n";
  for (Outcome outcome = OUTCOME_UNKNOWN; outcome < OUTCOME_COUNT; outcome++) {
    for (const File *file = files->items; file < files->items + files->count; file++) {
      if (file->outcome != outcome)
        continue;
      fputs(heading, stream);
      fwrite(file->details.data, 1, file->details.size, stream);
      heading = "";
    }
  }
}

static void print_slowest(FILE *stream, const Files *files) {
  const File *slowest[SLOWEST_SHOWN + 1] = {0};
  for (const File *file = files->items; file < files->items + files->count; file++) {
    size_t place = SLOWEST_SHOWN;
    for (;
         place && file->milliseconds > (slowest[place - 1] ? slowest[place - 1]->milliseconds : 0);
         place--)
      slowest[place] = slowest[place - 1];
    slowest[place] = file;
  }
  for (size_t i = 0; i < SLOWEST_SHOWN && slowest[i]; i++)
    fprintf(stream, "%s%8.3f s  %s\n", i ? "" : "\nSlowest:\n", slowest[i]->milliseconds / 1000,
            slowest[i]->name.data);
}

static const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

void console_summary(Console *console, const Files *files, const Totals *totals) {
  static const Outcome order[] = {OUTCOME_OK, OUTCOME_MISMATCH, OUTCOME_ERROR, OUTCOME_UNKNOWN,
                                  OUTCOME_SKIPPED};
  FILE *stream = console->stream;
  console_erase_bar(console);
  print_failures(stream, files);
  print_slowest(stream, files);

  const size_t *checks = totals->checks;
  const size_t check_count = checks[DECORUM_SAT] + checks[DECORUM_UNSAT] + checks[DECORUM_UNKNOWN];
  fprintf(stream, "\n%zu check%s: %zu sat, %zu unsat, %zu unknown; %zu cache hit%s", check_count,
          plural(check_count), checks[DECORUM_SAT], checks[DECORUM_UNSAT], checks[DECORUM_UNKNOWN],
          totals->cached, plural(totals->cached));
  if (totals->uncompared)
    fprintf(stream, "; %zu with no expected answer", totals->uncompared);
  fprintf(stream, "\n%zu file%s in %.2f s", files->count, plural(files->count),
          (now_ms() - console->started_at) / 1000);
  const char *separator = ":";
  for (const Outcome *outcome = order; outcome < order + OUTCOME_COUNT; outcome++) {
    if (!totals->files[*outcome])
      continue;
    fprintf(stream, "%s %s%zu %s%s", separator, colour_of(console, *outcome),
            totals->files[*outcome], outcome_name(*outcome), plain(console));
    separator = ",";
  }
  fputc('\n', stream);
  fflush(stream);
}

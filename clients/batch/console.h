/* What people see: a progress bar on a terminal or a line a file elsewhere, and the summary. */
#ifndef DECORUM_BATCH_CONSOLE_H
#define DECORUM_BATCH_CONSOLE_H

#include "clients/batch/judge.h"

#include <stdio.h>

typedef struct Console {
  FILE *stream;
  bool terminal;
  bool colour;
  bool quiet;
  bool bar_shown;
  double started_at;
  double drawn_at;
} Console;

Console console_open(FILE *stream, bool quiet);

/* Draws the bar, if there is one and it is due. */
void console_progress(Console *console, const Totals *totals, size_t file_count);
void console_erase_bar(Console *console);

void console_file(Console *console, const File *file);
void console_summary(Console *console, const Files *files, const Totals *totals);

#endif

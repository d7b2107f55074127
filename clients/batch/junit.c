#include "clients/batch/junit.h"

enum { JUNIT_VERSION = 1 };

/* `text` has been through escape.h, so it holds only characters that XML allows. */
static void write_text(FILE *stream, const Buffer *text) {
  for (size_t i = 0; i < text->size; i++) {
    const char byte = text->data[i];
    if (strchr("<>&\"'", byte))
      fprintf(stream, "&#%d;", byte);
    else
      fputc(byte, stream);
  }
}

static void write_failure(FILE *stream, const File *file) {
  const char *element = file->outcome == OUTCOME_ERROR ? "error" : "failure";
  fprintf(stream, "<%s type=\"%s\" message=\"", element, outcome_name(file->outcome));
  write_text(stream, &file->headline);
  fputs("\">", stream);
  write_text(stream, &file->details);
  fprintf(stream, "</%s>", element);
}

static void write_case(FILE *stream, const File *file) {
  fputs("    <testcase classname=\"decorum\" name=\"", stream);
  write_text(stream, &file->name);
  fputs("\" file=\"", stream);
  write_text(stream, &file->name);
  fprintf(stream, "\" time=\"%.3f\">", file->milliseconds / 1000);
  if (file->outcome == OUTCOME_SKIPPED)
    fputs("<skipped message=\"the run ended early\"/>", stream);
  else if (file->outcome != OUTCOME_OK)
    write_failure(stream, file);
  if (file->output.size) {
    fputs("<system-out>", stream);
    write_text(stream, &file->output);
    fputs("</system-out>", stream);
  }
  fputs("</testcase>\n", stream);
}

void junit_write(FILE *stream, const Files *files, const Totals *totals, double milliseconds) {
  const size_t *counts = totals->files;
  fprintf(stream,
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<testsuites>\n"
          "  <testsuite name=\"decorum-batch\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\""
          " skipped=\"%zu\" time=\"%.3f\">\n"
          "    <properties><property name=\"version\" value=\"%d\"/></properties>\n",
          files->count, counts[OUTCOME_MISMATCH] + counts[OUTCOME_UNKNOWN], counts[OUTCOME_ERROR],
          counts[OUTCOME_SKIPPED], milliseconds / 1000, JUNIT_VERSION);
  for (size_t i = 0; i < files->count; i++)
    write_case(stream, &files->items[i]);
  fputs("  </testsuite>\n</testsuites>\n", stream);
}

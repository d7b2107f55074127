#include "clients/batch/run.h"

#include "clients/batch/jsonl.h"
#include "clients/batch/junit.h"
#include "clients/batch/task/escape.h"
#include "clients/batch/task/system.h"

#include <errno.h>

enum { EXIT_MISMATCH = 1, EXIT_ERROR = EXIT_USAGE, EXIT_UNKNOWN = 3, EXIT_SIGNAL = 128 };

static bool open_report(Run *run, Report *report, const char *path) {
  report->path = path;
  if (!path)
    return true;
  /* `--junit *.smt2` must not cost the first of them. */
  if (is_script_name(path) || files_include(&run->files, path)) {
    complain(PROGRAM, "will not write a report to %s, which looks like a script", path);
    return false;
  }
  report->stream = strcmp(path, "-") != 0 ? fopen(path, "we") : stdout;
  if (!report->stream)
    complain(PROGRAM, "cannot write %s: %s", path, strerror(errno));
  return report->stream;
}

/* Two names can lead to one file, in which the reports would overwrite each other. */
static bool reports_are_apart(const Run *run) {
  struct stat junit;
  struct stat jsonl;
  if (!run->junit.stream || !run->jsonl.stream || fstat(fileno(run->junit.stream), &junit) != 0 ||
      fstat(fileno(run->jsonl.stream), &jsonl) != 0)
    return true;
  const bool shared = S_ISREG(junit.st_mode) && is_same_file(&junit, &jsonl);
  if (shared)
    complain(PROGRAM, SAME_REPORT_FILE);
  return !shared;
}

static void flush_report(Report *report) {
  if ((fflush(report->stream) != 0 || ferror(report->stream)) && !report->error)
    report->error = errno ? errno : EIO;
}

static bool close_report(Report *report) {
  if (!report->stream)
    return true;
  flush_report(report);
  if (report->stream != stdout && fclose(report->stream) != 0 && !report->error)
    report->error = errno;
  if (report->error)
    complain(PROGRAM, "cannot write %s: %s", report->path, strerror(report->error));
  return !report->error;
}

bool run_open(Run *run, const Options *options) {
  *run = (Run){.options = options, .files = files_find(options->paths, options->path_count)};
  if (!run->files.count)
    complain(PROGRAM, "found no .smt2 file");
  if (!run->files.count || !open_report(run, &run->junit, options->junit) ||
      !open_report(run, &run->jsonl, options->jsonl) || !reports_are_apart(run)) {
    close_report(&run->junit);
    close_report(&run->jsonl);
    files_free(&run->files);
    return false;
  }
  const bool stdout_taken = run->junit.stream == stdout || run->jsonl.stream == stdout;
  run->console = console_open(stdout_taken ? stderr : stdout, options->quiet);
  run->totals.files[OUTCOME_SKIPPED] = run->files.count;
  pthread_mutex_init(&run->lock, NULL);
  return true;
}

static int exit_status(const Run *run, bool reported) {
  const size_t *files = run->totals.files;
  if (files[OUTCOME_SKIPPED] && caught_signal())
    return EXIT_SIGNAL + caught_signal();
  if (files[OUTCOME_MISMATCH])
    return EXIT_MISMATCH;
  if (files[OUTCOME_ERROR] || files[OUTCOME_SKIPPED] || !reported)
    return EXIT_ERROR;
  return files[OUTCOME_UNKNOWN] ? EXIT_UNKNOWN : 0;
}

int run_close(Run *run) {
  console_erase_bar(&run->console);
  if (run->junit.stream)
    junit_write(run->junit.stream, &run->files, &run->totals, now_ms() - run->console.started_at);
  const bool junit_written = close_report(&run->junit);
  const bool jsonl_written = close_report(&run->jsonl);
  if (!run->abandoned || run->totals.files[OUTCOME_SKIPPED] < run->files.count)
    console_summary(&run->console, &run->files, &run->totals);
  const int status = exit_status(run, junit_written && jsonl_written);
  files_free(&run->files);
  pthread_mutex_destroy(&run->lock);
  return status;
}

bool run_load(Run *run, size_t index, Script *script) {
  Buffer source = {0};
  const char *cause = file_read(&run->files.items[index], &source);
  *script = (Script){.fault = cause};
  if (!cause)
    script_read(script, buffer_span(&source), run->options->task.expected);
  buffer_free(&source);
  if (!script->fault)
    return true;
  run_record(run, index, script, answer_of_error(script->fault, script->fault_position));
  script_free(script);
  return false;
}

void run_record(Run *run, size_t index, const Script *script, cJSON *answer) {
  /* A file that was cut off before its check must not pass as proved. */
  if (script->expects_in_vain && !member_of(answer, "error"))
    answer_set_error(answer, "an answer is expected, but the file has no check", (Position){0});
  File *file = &run->files.items[index];
  pthread_mutex_lock(&run->lock);
  judge(file, script, answer, &run->totals);
  if (run->jsonl.stream) {
    Buffer line = {0};
    jsonl_line(&line, file, script, answer);
    if (run->jsonl.stream == stdout)
      console_erase_bar(&run->console);
    fwrite(line.data, 1, line.size, run->jsonl.stream);
    flush_report(&run->jsonl);
    buffer_free(&line);
  }
  if (!run->junit.stream)
    buffer_free(&file->output);
  console_file(&run->console, file);
  pthread_mutex_unlock(&run->lock);
  cJSON_Delete(answer);
}

void run_show_progress(Run *run) {
  pthread_mutex_lock(&run->lock);
  console_progress(&run->console, &run->totals, run->files.count);
  pthread_mutex_unlock(&run->lock);
}

void run_warn(void *run, const char *message) {
  Run *self = run;
  pthread_mutex_lock(&self->lock);
  console_erase_bar(&self->console);
  complain(PROGRAM, "%s", message);
  pthread_mutex_unlock(&self->lock);
}

void run_abandon(Run *run, const char *cause) {
  if (!atomic_exchange(&run->abandoned, true))
    run_warn(run, cause);
}

bool run_is_cut_short(Run *run) {
  return run->abandoned || caught_signal();
}

#include "clients/batch/judge.h"

#include "clients/batch/task/escape.h"
#include "protocol/utf8.h"

/* What is shown to people is cut short. The JSON Lines report has all. */
enum { MAX_FAILURES = 5, MAX_ENTRIES = 40, MAX_TEXT_BYTES = 300 };

typedef struct Trial {
  File *file;
  size_t failures[OUTCOME_COUNT];
  Buffer message;
} Trial;

const char *outcome_name(Outcome outcome) {
  static const char *const names[] = {"skipped", "ok", "unknown", "error", "mismatch"};
  return names[outcome];
}

static void add_text(Buffer *output, const char *text) {
  const size_t length = strlen(text);
  size_t kept = length < MAX_TEXT_BYTES ? length : MAX_TEXT_BYTES;
  while (kept && continues_character(text[kept]))
    kept--;
  escape_line(output, (Span){text, kept});
  if (kept < length)
    buffer_text(output, "...");
}

/* Takes the trial's message. False if the file has enough of this kind already. */
static bool add_failure(Trial *trial, Outcome outcome, Position position) {
  File *file = trial->file;
  if (outcome > file->outcome) {
    file->outcome = outcome;
    buffer_assign(&file->headline, buffer_span(&trial->message));
  }
  const bool shown = ++trial->failures[outcome] <= MAX_FAILURES;
  if (shown) {
    buffer_format(&file->details, "%s: %s", outcome_name(outcome), file->name.data);
    if (position.line)
      buffer_format(&file->details, ":%u:%u", position.line, position.column);
    buffer_format(&file->details, ": %s\n", buffer_string(&trial->message));
  }
  buffer_clear(&trial->message);
  return shown;
}

static void add_symbol(Buffer *output, const char *name) {
  static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                              "0123456789~!@$%^&*_-+=<>.?/";
  const bool simple = *name && !name[strspn(name, plain)] && (*name < '0' || *name > '9');
  buffer_text(output, simple ? "" : "|");
  add_text(output, name);
  buffer_text(output, simple ? "" : "|");
}

static void add_entry(Buffer *output, const cJSON *entry) {
  const cJSON *parameters = member_of(entry, "params");
  const cJSON *parameter = NULL;
  const bool is_function = parameters && parameters->child;
  buffer_text(output, is_function ? "    (" : "    ");
  add_symbol(output, string_of(entry, "name"));
  cJSON_ArrayForEach (parameter, parameters) {
    buffer_byte(output, ' ');
    add_symbol(output, string_of(parameter, "name"));
  }
  buffer_text(output, is_function ? ") = " : " = ");
  add_text(output, string_of(entry, "value"));
  buffer_byte(output, '\n');
}

static void add_counterexample(Buffer *output, const cJSON *model) {
  const cJSON *entry = NULL;
  size_t count = 0;
  cJSON_ArrayForEach (entry, model)
    if (++count <= MAX_ENTRIES)
      add_entry(output, entry);
  if (count > MAX_ENTRIES)
    buffer_format(output, "    and %zu more values, which --jsonl gives\n", count - MAX_ENTRIES);
}

static void judge_check(Trial *trial, const ScriptCheck *stated, const cJSON *check) {
  const DecorumStatus status = status_of(check);
  if (status == DECORUM_UNKNOWN) {
    add_text(&trial->message, string_of(check, "reason"));
    if (member_of(check, "detail")) {
      buffer_text(&trial->message, ": ");
      add_text(&trial->message, string_of(check, "detail"));
    }
    add_failure(trial, OUTCOME_UNKNOWN, stated->position);
  } else if (stated->expected != DECORUM_UNKNOWN && status != stated->expected) {
    buffer_format(&trial->message, "expected %s, got %s", decorum_status_name(stated->expected),
                  decorum_status_name(status));
    if (add_failure(trial, OUTCOME_MISMATCH, stated->position))
      add_counterexample(&trial->file->details, member_of(check, "counterexample"));
  }
}

/* Answers that cannot be matched with their checks are worth nothing. */
static void require_fit(const Script *script, cJSON *answer) {
  const cJSON *checks = member_of(answer, "checks");
  const size_t count = (size_t)cJSON_GetArraySize(checks);
  if (count == script->check_count || (count < script->check_count && member_of(answer, "error")))
    return;
  cJSON_DeleteItemFromObjectCaseSensitive(answer, "error");
  answer_set_error(answer, "the answers do not fit the file's checks", (Position){0});
  while (member_of(answer, "checks"))
    cJSON_DeleteItemFromObjectCaseSensitive(answer, "checks");
}

void judge(File *file, const Script *script, cJSON *answer, Totals *totals) {
  require_fit(script, answer);
  Trial trial = {.file = file};
  file->outcome = OUTCOME_OK;
  file->milliseconds = number_of(answer, "timeMs");
  escape_lines(&file->output, span_of(string_of(answer, "output")));

  const ScriptCheck *stated = script->checks;
  const cJSON *checks = member_of(answer, "checks");
  const cJSON *check = NULL;
  cJSON_ArrayForEach (check, checks) {
    totals->checks[status_of(check)]++;
    totals->cached += cJSON_IsTrue(member_of(check, "cached")) != 0;
    totals->uncompared += stated->expected == DECORUM_UNKNOWN;
    judge_check(&trial, stated++, check);
  }
  const cJSON *error = member_of(answer, "error");
  if (error) {
    add_text(&trial.message, string_of(error, "message"));
    add_failure(&trial, OUTCOME_ERROR, position_of(error));
  }
  for (Outcome outcome = OUTCOME_UNKNOWN; outcome < OUTCOME_COUNT; outcome++)
    if (trial.failures[outcome] > MAX_FAILURES)
      buffer_format(&file->details, "%s: %s: and %zu more checks\n", outcome_name(outcome),
                    file->name.data, trial.failures[outcome] - MAX_FAILURES);
  totals->files[file->outcome]++;
  totals->files[OUTCOME_SKIPPED]--;
  buffer_free(&trial.message);
}

#include "clients/batch/jsonl.h"

#include "clients/batch/task/escape.h"
#include "protocol/json_write.h"

enum { JSONL_VERSION = 1 };

static void copy_member(Buffer *json, const cJSON *object, const char *name) {
  const cJSON *member = member_of(object, name);
  char *text = member ? cJSON_PrintUnformatted(member) : NULL;
  json_raw(json, name, span_of(text));
  cJSON_free(text);
}

/* JSON has no way to hold other bytes than UTF-8, and Latin-1 could give two files one name. */
static void write_path(Buffer *json, const File *file) {
  json_span(json, "file", buffer_span(&file->path));
  if (is_utf8(buffer_span(&file->path)))
    return;
  Buffer digits = {0};
  for (size_t i = 0; i < file->path.size; i++)
    buffer_format(&digits, "%02x", (unsigned char)file->path.data[i]);
  json_span(json, "fileHex", buffer_span(&digits));
  buffer_free(&digits);
}

static void write_check(Buffer *json, const ScriptCheck *stated, const cJSON *check) {
  json_open_object(json, NULL);
  json_number(json, "line", stated->position.line);
  json_number(json, "column", stated->position.column);
  if (stated->expected != DECORUM_UNKNOWN)
    json_string(json, "expected", decorum_status_name(stated->expected));
  json_string(json, "status", decorum_status_name(status_of(check)));
  copy_member(json, check, "reason");
  copy_member(json, check, "detail");
  json_bool(json, "cached", cJSON_IsTrue(member_of(check, "cached")));
  json_decimal(json, "timeMs", number_of(check, "timeMs"));
  copy_member(json, check, "rlimit");
  copy_member(json, check, "counterexample");
  json_close_object(json);
}

void jsonl_line(Buffer *output, const File *file, const Script *script, const cJSON *answer) {
  Buffer json = {0};
  json_open_object(&json, NULL);
  json_number(&json, "version", JSONL_VERSION);
  write_path(&json, file);
  json_string(&json, "outcome", outcome_name(file->outcome));
  json_decimal(&json, "timeMs", file->milliseconds);
  json_open_array(&json, "checks");
  const ScriptCheck *stated = script->checks;
  const cJSON *checks = member_of(answer, "checks");
  const cJSON *check = NULL;
  cJSON_ArrayForEach (check, checks)
    write_check(&json, stated++, check);
  json_close_array(&json);
  copy_member(&json, answer, "error");
  copy_member(&json, answer, "output");
  copy_member(&json, answer, "node");
  json_close_object(&json);
  escape_json(output, buffer_span(&json));
  buffer_byte(output, '\n');
  buffer_free(&json);
}

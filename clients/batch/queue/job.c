#include "clients/batch/queue/job.h"

#include "protocol/json_write.h"

unsigned job_version(const TaskSettings *settings) {
  return settings->options ? 2 : 1;
}

void job_write(Buffer *body, const Script *script, const TaskSettings *settings) {
  json_open_object(body, NULL);
  json_number(body, "checkTimeoutMs", settings->check_timeout_ms);
  json_number(body, "timeoutMs", settings->file_timeout_ms);
  json_number(body, "memoryMb", settings->memory_mb);
  json_string(body, "expect", decorum_status_name(settings->expected));
  json_bool(body, "output", settings->keep_output);
  task_write_options(body, settings);
  json_close_object(body);
  buffer_byte(body, '\n');
  buffer_span_append(body, buffer_span(&script->text));
}

static bool is_object_of_strings(const cJSON *object) {
  const cJSON *member = NULL;
  cJSON_ArrayForEach (member, object)
    if (!cJSON_IsString(member))
      return false;
  return cJSON_IsObject(object);
}

bool job_read(Span body, Script *script, TaskSettings *settings) {
  const char *end = body.size ? memchr(body.data, '\n', body.size) : NULL;
  const size_t length = end ? (size_t)(end - body.data) : 0;
  cJSON *head = length ? cJSON_ParseWithLength(body.data, length) : NULL;
  *settings = (TaskSettings){.check_timeout_ms = (uint64_t)number_of(head, "checkTimeoutMs"),
                             .file_timeout_ms = (uint64_t)number_of(head, "timeoutMs"),
                             .memory_mb = (uint64_t)number_of(head, "memoryMb"),
                             .keep_output = cJSON_IsTrue(member_of(head, "output"))};
  const cJSON *options = member_of(head, "options");
  const bool valid = status_parse(span_of(string_of(head, "expect")), &settings->expected) &&
                     (!options || is_object_of_strings(options));
  if (valid) {
    settings->options = cJSON_DetachItemFromObjectCaseSensitive(head, "options");
    script_read(script, span_from(body, length + 1), settings->expected);
  }
  cJSON_Delete(head);
  return valid;
}

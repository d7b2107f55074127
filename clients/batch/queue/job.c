#include "clients/batch/queue/job.h"

#include "protocol/json_write.h"

void job_write(Buffer *body, const Script *script, const TaskSettings *settings) {
  json_open_object(body, NULL);
  json_number(body, "checkTimeoutMs", settings->check_timeout_ms);
  json_number(body, "timeoutMs", settings->file_timeout_ms);
  json_number(body, "memoryMb", settings->memory_mb);
  json_string(body, "expect", decorum_status_name(settings->expected));
  json_bool(body, "output", settings->keep_output);
  json_close_object(body);
  buffer_byte(body, '\n');
  buffer_span_append(body, buffer_span(&script->text));
}

bool job_read(Span body, Script *script, TaskSettings *settings) {
  const char *end = body.size ? memchr(body.data, '\n', body.size) : NULL;
  const size_t length = end ? (size_t)(end - body.data) : 0;
  cJSON *head = length ? cJSON_ParseWithLength(body.data, length) : NULL;
  *settings = (TaskSettings){.check_timeout_ms = (uint64_t)number_of(head, "checkTimeoutMs"),
                             .file_timeout_ms = (uint64_t)number_of(head, "timeoutMs"),
                             .memory_mb = (uint64_t)number_of(head, "memoryMb"),
                             .keep_output = cJSON_IsTrue(member_of(head, "output"))};
  const bool valid = status_parse(span_of(string_of(head, "expect")), &settings->expected);
  cJSON_Delete(head);
  if (valid)
    script_read(script, span_from(body, length + 1), settings->expected);
  return valid;
}

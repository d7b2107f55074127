#include "clients/batch/task/answer.h"

DecorumStatus status_of(const cJSON *check) {
  DecorumStatus status = DECORUM_UNKNOWN;
  status_parse(span_of(string_of(check, "status")), &status);
  return status;
}

double number_of(const cJSON *object, const char *name) {
  const double number = cJSON_GetNumberValue(member_of(object, name));
  return number >= 0 && number <= (double)RPC_MAX_COUNT ? number : 0;
}

cJSON *answer_new(void) {
  cJSON *answer = cJSON_CreateObject();
  cJSON_AddArrayToObject(answer, "checks");
  return answer;
}

void answer_set_error(cJSON *answer, const char *message, Position position) {
  cJSON *error = cJSON_AddObjectToObject(answer, "error");
  cJSON_AddStringToObject(error, "message", message);
  if (!position.line)
    return;
  cJSON_AddNumberToObject(error, "line", position.line);
  cJSON_AddNumberToObject(error, "column", position.column);
}

cJSON *answer_of_error(const char *message, Position position) {
  cJSON *answer = answer_new();
  answer_set_error(answer, message, position);
  return answer;
}

Position position_of(const cJSON *error) {
  return (Position){(uint32_t)(uint64_t)number_of(error, "line"),
                    (uint32_t)(uint64_t)number_of(error, "column")};
}

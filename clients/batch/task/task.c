#include "clients/batch/task/task.h"

#include "clients/batch/task/system.h"
#include "protocol/json_write.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_COUNTEREXAMPLES = 3 };

typedef struct Task {
  Client *client;
  const Script *script;
  const TaskSettings *settings;
  Buffer params;
} Task;

void task_write_options(Buffer *json, const TaskSettings *settings) {
  if (!settings->options)
    return;
  char *text = cJSON_PrintUnformatted(settings->options);
  if (!text)
    abort(); /* out of memory, as with a Buffer */
  json_raw(json, "options", span_of(text));
  cJSON_free(text);
}

/* Leaves the object open. A method passes over the limits that are not for it. */
static Buffer *begin_params(Task *task) {
  const TaskSettings *settings = task->settings;
  Buffer *params = &task->params;
  buffer_clear(params);
  json_open_object(params, NULL);
  if (settings->check_timeout_ms)
    json_number(params, "checkTimeoutMs",
                client_allowed_time(task->client, settings->check_timeout_ms));
  if (settings->file_timeout_ms)
    json_number(params, "timeoutMs", client_allowed_time(task->client, settings->file_timeout_ms));
  if (settings->memory_mb)
    json_number(params, "memoryMb", settings->memory_mb);
  task_write_options(params, settings);
  return params;
}

/* The whole reply, since an error's position is wanted too. */
static cJSON *solve(Task *task, Span text) {
  json_span(begin_params(task), "script", text);
  json_close_object(&task->params);
  const bool sent = client_send(task->client, "solve", buffer_span(&task->params));
  cJSON *reply = sent ? client_receive(task->client) : NULL;
  if (!reply || client_result(task->client, reply) ||
      (task->client->code != RPC_BUSY && task->client->code != RPC_CANCELLED))
    return reply;
  cJSON_Delete(reply);
  return NULL;
}

static void move_member(cJSON *from, cJSON *to, const char *name) {
  cJSON *member = cJSON_DetachItemFromObjectCaseSensitive(from, name);
  if (!member)
    return;
  cJSON_DeleteItemFromObjectCaseSensitive(to, name);
  cJSON_AddItemToObject(to, name, member);
}

static void take_result(const Task *task, cJSON *reply, cJSON *answer) {
  cJSON *result = cJSON_GetObjectItemCaseSensitive(reply, "result");
  move_member(result, answer, "checks");
  move_member(result, answer, "interrupted");
  if (task->settings->keep_output)
    move_member(result, answer, "output");
  const cJSON *checks = member_of(answer, "checks");
  cJSON *check = NULL;
  cJSON_ArrayForEach (check, checks)
    cJSON_DeleteItemFromObjectCaseSensitive(check, "stats");
}

static const char *without_position(const char *message, Position position) {
  char prefix[32];
  const size_t length =
      (size_t)snprintf(prefix, sizeof prefix, "%u:%u: ", position.line, position.column);
  return strncmp(message, prefix, length) != 0 ? message : message + length;
}

/* A failed request tells nothing of the checks before the bad command, so those are run again. */
static bool take_error(Task *task, const cJSON *error, cJSON *answer) {
  const Position position = position_of(member_of(error, "data"));
  answer_set_error(answer, without_position(string_of(error, "message"), position), position);
  if (!task->script->check_count || position.line < task->script->checks[0].position.line)
    return true;
  cJSON *reply = solve(task, script_before(task->script, position));
  const bool answered = reply != NULL;
  take_result(task, reply, answer);
  cJSON_Delete(reply);
  return answered;
}

static cJSON *ask_session(Task *task, const char *method, const char *session, Span script) {
  Buffer *params = begin_params(task);
  if (session)
    json_string(params, "session", session);
  if (script.size)
    json_span(params, "script", script);
  json_close_object(params);
  return client_call(task->client, method, buffer_span(params));
}

/* False if the session is no longer in step with the script. */
static bool add_counterexample(Task *task, const char *session, Span part, cJSON *check) {
  cJSON *ran = ask_session(task, "session.run", session, part);
  if (!ran)
    return false;
  cJSON *result = ask_session(task, "session.model", session, (Span){0});
  cJSON *model = cJSON_DetachItemFromObjectCaseSensitive(result, "model");
  if (model)
    cJSON_AddItemToObject(check, "counterexample", model);
  cJSON_Delete(result);
  cJSON_Delete(ran);
  return true;
}

static bool is_refuted(const Script *script, size_t index, const cJSON *check) {
  return index < script->check_count && script->checks[index].expected == DECORUM_UNSAT &&
         status_of(check) == DECORUM_SAT;
}

/* Repeats the refuted checks alone in a session, which can be asked for their models. That keeps
 * the file that passes, the usual one, to a single request. */
static void find_counterexamples(Task *task, cJSON *check, size_t wanted) {
  cJSON *opened = ask_session(task, "session.open", NULL, (Span){0});
  if (!opened)
    return;
  const char *session = string_of(opened, "session");
  Buffer part = {0};
  Commands commands;
  commands_open(&commands, buffer_span(&task->script->text));
  for (size_t index = 0; wanted && check && commands_next(&commands);) {
    const CommandHead head = command_head(&commands.current);
    const bool is_check = command_is_check(head);
    const bool refuted = is_check && is_refuted(task->script, index++, check);
    if (refuted || !(is_check || span_starts_with(head.name, span_of("get-"))))
      buffer_append(&part, commands.current.text, commands.current.length);
    if (refuted) {
      wanted = add_counterexample(task, session, buffer_span(&part), check) ? wanted - 1 : 0;
      buffer_clear(&part);
    }
    if (is_check)
      check = check->next;
  }
  commands_close(&commands);
  buffer_free(&part);
  cJSON_Delete(ask_session(task, "session.close", session, (Span){0}));
  cJSON_Delete(opened);
}

static void explain_failures(Task *task, cJSON *answer) {
  const cJSON *checks = member_of(answer, "checks");
  const cJSON *check = NULL;
  size_t index = 0;
  size_t wanted = 0;
  cJSON_ArrayForEach (check, checks)
    wanted += is_refuted(task->script, index++, check) && wanted < MAX_COUNTEREXAMPLES;
  if (wanted)
    find_counterexamples(task, checks->child, wanted);
}

cJSON *task_run(Client *client, const Script *script, const TaskSettings *settings) {
  Task task = {client, script, settings, {0}};
  const double started = now_ms();
  cJSON *reply = solve(&task, buffer_span(&script->text));
  cJSON *answer = reply ? answer_new() : NULL;
  const cJSON *error = member_of(reply, "error");
  if (error && !take_error(&task, error, answer)) {
    cJSON_Delete(answer);
    answer = NULL;
  }
  if (answer) {
    take_result(&task, reply, answer);
    cJSON_AddNumberToObject(answer, "timeMs", now_ms() - started);
    explain_failures(&task, answer);
  }
  cJSON_Delete(reply);
  buffer_free(&task.params);
  return answer;
}

#include "server/daemon/methods.h"

#include "protocol/json_write.h"
#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/job.h"
#include "server/daemon/quota.h"
#include "server/daemon/request.h"

static void write_method_names(Buffer *json);

static void greet(Request *request) {
  Buffer reply = request_open_result(request);
  json_string(&reply, "name", "decorum");
  json_string(&reply, "version", DECORUM_VERSION);
  json_number(&reply, "protocol", RPC_PROTOCOL_VERSION);
  json_number(&reply, "epoch", DECORUM_EPOCH);
  json_open_object(&reply, "limits");
  const Options limits = quota_limits(request->connection->daemon);
  options_write_limits(&limits, &reply);
  json_close_object(&reply);
  write_method_names(&reply);
  request_answer(request, &reply);
}

static void let_in(Request *request, const Token *token) {
  const Refusal *refusal = connection_grant(request->connection, token);
  if (!refusal) {
    greet(request);
    return;
  }
  request->connection->leaving = true;
  request_turn_down(request, refusal);
}

static void on_token_checked(void *context, const Token *token) {
  Request *request = context;
  Connection *connection = request->connection;
  connection->holds--;
  if (!token) {
    connection->daemon->counters.refused_tokens++;
    log_text(LOG_WARNING, "token-refused", "cause", "it is unknown or revoked");
    request_fail(request, RPC_NOT_AUTHORISED, "the token is unknown or revoked");
  } else if (connection->access == ACCESS_GRANTED &&
             !tenant_equal(&token->tenant, &connection->token.tenant)) {
    request_fail(request, RPC_NOT_AUTHORISED, "the connection belongs to another tenant");
  } else {
    let_in(request, token);
  }
}

static void hello(Request *request) {
  Connection *connection = request->connection;
  if (connection->daemon->options.tokens && (request->params.given & PARAM_TOKEN)) {
    connection->holds++;
    tokens_check(connection->daemon, buffer_span(&request->params.text), on_token_checked, request);
  } else if (connection->access == ACCESS_GRANTED) {
    greet(request);
  } else {
    request_fail(request, RPC_NOT_AUTHORISED, "this daemon needs a token");
  }
}

static void stats(Request *request) {
  Buffer reply = request_open_result(request);
  stats_write_json(request->account, &reply);
  request_answer(request, &reply);
}

static void answer_with(Request *request, Span members) {
  if (!request_has_room(request, RESOURCE_TRAFFIC, 2 * members.size))
    return;
  Buffer reply = request_open_result(request);
  json_raw(&reply, NULL, members);
  request_answer(request, &reply);
}

static void discover(Request *request) {
  static const unsigned char document[] = {
#include "openrpc.inc"
  };
  Buffer text = {0};
  buffer_append(&text, document, sizeof document);
  buffer_string(&text);
  cJSON_Minify(text.data);
  answer_with(request, (Span){text.data + 1, strlen(text.data) - 2});
  buffer_free(&text);
}

static void cancel(Request *request) {
  const Span id = buffer_span(&request->params.reference);
  Request *other = request_index_find(request->connection, id);
  if (other && other != request)
    request_cancel(other);
  request_acknowledge(request);
}

static void solve(Request *request) {
  session_enqueue(session_new_one_shot(request), request);
  job_start(request);
}

/* Only a solver can tell whether options are right. If they are, the job creates the session. */
static void open_session(Request *request) {
  if (request->params.options.size)
    solve(request);
  else
    session_create(request);
}

static void ask(Request *request, Question question) {
  const Span answer = outcome_answer(&request->session->outcome, question);
  if (answer.size)
    answer_with(request, answer);
  else
    job_start(request);
}

static void model(Request *request) {
  ask(request, QUESTION_MODEL);
}

static void core(Request *request) {
  ask(request, request->params.minimal ? QUESTION_MINIMAL_CORE : QUESTION_CORE);
}

static void explain(Request *request) {
  ask(request, QUESTION_EXPLANATION);
}

static void profile(Request *request) {
  ask(request, QUESTION_PROFILE);
}

static void escape_options(Buffer *json, Span options) {
  Buffer commands = {0};
  const char *name = NULL;
  const char *value = NULL;
  while (wire_next_option(&options, &name, &value))
    buffer_format(&commands, "(set-option :%s %s)\n", name, value);
  json_escape(json, buffer_span(&commands));
  buffer_free(&commands);
}

static void export_script(Request *request) {
  const Span script = buffer_span(&request->session->journal.text);
  if (!request_has_room(request, RESOURCE_TRAFFIC, 2 * json_escaped_bound(script)))
    return;
  Buffer reply = request_open_result(request);
  buffer_text(&reply, "\"script\":\"");
  escape_options(&reply, buffer_span(&request->session->options));
  json_escape(&reply, script);
  buffer_byte(&reply, '"');
  request_answer(request, &reply);
}

static void attach(Request *request) {
  Buffer reply = request_open_result(request);
  json_number(&reply, "depth", request->session->journal.depth);
  request_succeed(request, &reply);
}

static void list(Request *request) {
  Connection *connection = request->connection;
  Buffer reply = request_open_result(request);
  json_open_array(&reply, "sessions");
  list_each (session, connection->sessions, Session, in_owner)
    json_string(&reply, NULL, session->id.text);
  list_each (session, connection->account->durable, Session, in_durable)
    if (session->owner != connection)
      json_string(&reply, NULL, session->id.text);
  json_close_array(&reply);
  request_answer(request, &reply);
}

enum {
  TIMED = PARAM_TIMEOUT | PARAM_PROGRESS_TOKEN,
  BUDGETED = PARAM_MAX_CONFLICTS | PARAM_RLIMIT,
  SCRIPTED = TIMED | PARAM_CHECK_TIMEOUT | BUDGETED | PARAM_KEEP_GOING | PARAM_NAME | PARAM_LINE |
             PARAM_COLUMN,
};

static const Method methods[] = {
    {"server.hello", hello, 0, PARAM_TOKEN, .traits = METHOD_ANONYMOUS},
    {"server.stats", stats, .required = 0},
    {"cache.clear", solve, .operation = OPERATION_CLEAR_CACHE},
    {"rpc.discover", discover, .required = 0},
    {"$/cancelRequest", cancel, PARAM_ID, .traits = METHOD_URGENT},
    {"solve", solve, PARAM_SCRIPT, SCRIPTED | PARAM_MEMORY | PARAM_OPTIONS,
     .operation = OPERATION_RUN},
    {"session.open", open_session, 0, PARAM_DURABLE | PARAM_MEMORY | PARAM_OPTIONS,
     .operation = OPERATION_CHECK_OPTIONS},
    {"session.run", job_start, PARAM_SESSION | PARAM_SCRIPT, SCRIPTED, .operation = OPERATION_RUN},
    {"session.assert", job_start, PARAM_SESSION | PARAM_TERM, TIMED | PARAM_NAME,
     .operation = OPERATION_ASSERT},
    {"session.push", job_start, PARAM_SESSION, TIMED | PARAM_LEVELS, .operation = OPERATION_PUSH},
    {"session.pop", job_start, PARAM_SESSION, TIMED | PARAM_LEVELS, .operation = OPERATION_POP},
    {"session.check", job_start, PARAM_SESSION, TIMED | PARAM_ASSUMPTIONS | BUDGETED,
     .operation = OPERATION_CHECK},
    {"session.model", model, PARAM_SESSION, TIMED, .operation = OPERATION_MODEL},
    {"session.values", job_start, PARAM_SESSION | PARAM_TERMS, TIMED,
     .operation = OPERATION_VALUES},
    {"session.core", core, PARAM_SESSION, TIMED | PARAM_MINIMAL, .operation = OPERATION_CORE},
    {"session.explain", explain, PARAM_SESSION, TIMED, .operation = OPERATION_EXPLAIN},
    {"session.profile", profile, PARAM_SESSION, TIMED, .operation = OPERATION_PROFILE},
    {"session.minCardinality", job_start, PARAM_SESSION | PARAM_SORT, TIMED,
     .operation = OPERATION_MIN_CARDINALITY},
    {"session.fork", session_create, PARAM_SESSION, .optional = PARAM_DURABLE | PARAM_MEMORY},
    {"session.export", export_script, .required = PARAM_SESSION},
    {"session.attach", attach, PARAM_SESSION, .traits = METHOD_TAKES_OVER},
    {"session.list", list, .required = 0},
    {"session.close", session_close, PARAM_SESSION, .traits = METHOD_TAKES_OVER},
};

enum { METHOD_COUNT = sizeof methods / sizeof *methods };

const Method *method_named(const char *name) {
  for (size_t i = 0; i < METHOD_COUNT; i++)
    if (!strcmp(methods[i].name, name))
      return &methods[i];
  return NULL;
}

static void write_method_names(Buffer *json) {
  json_open_array(json, "methods");
  for (size_t i = 0; i < METHOD_COUNT; i++)
    json_string(json, NULL, methods[i].name);
  json_close_array(json);
}

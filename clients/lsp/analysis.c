#include "clients/lsp/analysis.h"

#include "clients/lsp/findings.h"
#include "protocol/json_write.h"

enum {
  BATCH_BYTES = 128 * 1024,
  JSON_GROWTH = 8,    /* a bound on what escapes and the replica's own commands add to a batch */
  SLOW_CHECK_MS = 50, /* the model of a slower check is fetched at once, to spare a second search */
  MINIMAL_CORE_MS = 2000,
};

typedef struct Work {
  Analysis *analysis;
  Document *document;
  Purpose purpose;
  Lane *lane;
} Work;

static Finding *subject(const Work *work) {
  return document_finding(work->document, work->lane->check);
}

static void halt(const Work *work, const char *cause) {
  replica_fail(&work->lane->replica);
  work->lane->halted = true;
  buffer_assign(&work->document->fault, span_of(cause));
  document_touch(work->document);
}

static void begin_params(const Work *work, Buffer *params) {
  json_open_object(params, NULL);
  if (work->lane->session.size)
    json_span(params, "session", buffer_span(&work->lane->session));
}

static void write_time(const Work *work, Buffer *params, const char *name, uint64_t wanted_ms) {
  json_number(params, name, client_allowed_time(&work->analysis->link.client, wanted_ms));
}

/* Releases the parameters. */
static void send_step(const Work *work, Step step, const char *method, Buffer *params) {
  Link *link = &work->analysis->link;
  json_close_object(params);
  if (link_fits(link, buffer_span(params))) {
    work->lane->step = step;
    work->lane->request = link_send(link, method, buffer_span(params));
  } else if (step == STEP_VALUES) {
    subject(work)->model_need = NEED_SETTLED;
  } else {
    halt(work, "a command is longer than the daemon's --max-message");
  }
  buffer_free(params);
}

static void open_session(const Work *work) {
  Buffer params = {0};
  begin_params(work, &params);
  send_step(work, STEP_OPEN, "session.open", &params);
}

static void run_script(const Work *work, Step step, Span script) {
  Buffer params = {0};
  begin_params(work, &params);
  json_span(&params, "script", script);
  json_bool(&params, "keepGoing", true);
  if (step == STEP_CHECK)
    write_time(work, &params, "checkTimeoutMs", work->analysis->timeout_ms);
  send_step(work, step, "session.run", &params);
}

/* False if the session is at the target already. */
static bool load(const Work *work, uint32_t target) {
  static const Style styles[PURPOSE_COUNT] = {
      [FOR_ERRORS] = STYLE_PROBING, [FOR_CORES] = STYLE_NAMING};
  const uint64_t room = work->analysis->link.max_message / JSON_GROWTH;
  Replica *replica = &work->lane->replica;
  if (replica_is_at(replica, target))
    return false;
  replica_advance(replica, &work->document->script, target, styles[work->purpose],
                  room < BATCH_BYTES ? room : BATCH_BYTES);
  if (!replica->batch.size)
    return false;
  run_script(work, STEP_LOAD, buffer_span(&replica->batch));
  return true;
}

static void run_check(const Work *work) {
  const Script *script = &work->document->script;
  Buffer text = {0};
  if (work->purpose == FOR_CORES)
    buffer_text(&text, "(set-option :produce-unsat-cores true)");
  buffer_span_append(&text,
                     node_text(&script->syntax, script_command(script, work->lane->check)->node));
  run_script(work, STEP_CHECK, buffer_span(&text));
  buffer_free(&text);
  if (work->purpose == FOR_VERDICTS)
    document_touch(work->document);
}

static void ask(const Work *work, Step step) {
  Buffer params = {0};
  begin_params(work, &params);
  const bool minimal = step == STEP_MINIMAL_CORE;
  write_time(work, &params, "timeoutMs", minimal ? MINIMAL_CORE_MS : work->analysis->timeout_ms);
  if (step == STEP_MODEL) {
    send_step(work, step, "session.model", &params);
  } else if (step != STEP_VALUES) {
    json_bool(&params, "minimal", minimal);
    send_step(work, step, "session.core", &params);
  } else if (findings_ask_for_values(work->document, work->lane->check, &params)) {
    send_step(work, step, "session.values", &params);
  } else {
    subject(work)->model_need = NEED_SETTLED;
    buffer_free(&params);
  }
}

/* The session for verdicts may be fetching that model itself. */
static bool wants_model(const Document *document, uint32_t check) {
  const Lane *other = &document->lanes[FOR_VERDICTS];
  return document_finding(document, check)->model_need == NEED_WANTED &&
         !(other->step > STEP_CHECK && other->check == check);
}

/* Moves the lane to the next check that needs it. False if there is none for now. */
static bool find_check(const Work *work) {
  const Script *script = &work->document->script;
  Lane *lane = work->lane;
  for (; lane->check < script->reached; lane->check++) {
    const Finding *finding = subject(work);
    if (script_command(script, lane->check)->kind != COMMAND_CHECK)
      continue;
    if (finding->verdict == VERDICT_PENDING && work->purpose != FOR_MODELS)
      return work->purpose == FOR_VERDICTS;
    if (work->purpose == FOR_MODELS && wants_model(work->document, lane->check))
      return true;
    if (work->purpose == FOR_CORES && finding->verdict == VERDICT_UNSAT && !finding->core_settled)
      return true;
  }
  return false;
}

static void continue_lane(const Work *work) {
  Lane *lane = work->lane;
  const uint32_t end = work->document->script.reached;
  const bool reads = work->purpose == FOR_ERRORS;
  if (lane->step != STEP_IDLE || lane->halted)
    return;
  if (reads ? replica_is_at(&lane->replica, end) : !find_check(work))
    return;
  if (!lane->session.size)
    open_session(work);
  else if (!load(work, reads ? end : lane->check) && !reads)
    run_check(work);
}

void analysis_continue(Analysis *analysis, Document *document) {
  for (Purpose purpose = 0; purpose < PURPOSE_COUNT; purpose++)
    continue_lane(&(Work){analysis, document, purpose, &document->lanes[purpose]});
}

static void take_check(const Work *work, const cJSON *result, const char *fault) {
  const cJSON *answer = cJSON_GetArrayItem(member_of(result, "checks"), 0);
  const Verdict verdict = findings_verdict_of(answer);
  Finding *finding = subject(work);
  if (work->purpose == FOR_CORES) {
    if (verdict == VERDICT_UNSAT)
      ask(work, STEP_MINIMAL_CORE);
    else
      finding->core_settled = true;
  } else if (work->purpose == FOR_MODELS) {
    if (verdict == VERDICT_SAT)
      ask(work, STEP_MODEL);
    else
      finding->model_need = NEED_SETTLED;
  } else if (!result) {
    findings_give_up(work->document, work->lane->check, fault);
  } else {
    findings_take_verdict(work->document, work->lane->check, answer);
    if (verdict == VERDICT_SAT && finding->milliseconds > SLOW_CHECK_MS)
      ask(work, STEP_MODEL);
  }
}

static void keep_copy(cJSON **kept, const cJSON *result) {
  cJSON_Delete(*kept);
  *kept = cJSON_Duplicate(result, true);
}

/* `result` is NULL if the request failed. */
static void take_result(const Work *work, Step step, const cJSON *result, const char *fault) {
  if (step < STEP_CHECK && !result) {
    halt(work, fault);
  } else if (step == STEP_OPEN) {
    buffer_text(&work->lane->session, string_of(result, "session"));
  } else if (step == STEP_LOAD) {
    if (work->purpose == FOR_ERRORS)
      findings_take_errors(work->document, &work->lane->replica, string_of(result, "output"));
  } else if (step == STEP_CHECK) {
    take_check(work, result, fault);
  } else if (step == STEP_MODEL && result) {
    keep_copy(&subject(work)->model, result);
    ask(work, STEP_VALUES);
  } else if (step == STEP_MODEL || step == STEP_VALUES) {
    keep_copy(&subject(work)->values, member_of(result, "values"));
    subject(work)->model_need = NEED_SETTLED;
  } else if (step == STEP_MINIMAL_CORE && !result) {
    ask(work, STEP_CORE);
  } else {
    findings_take_core(work->document, work->lane->check, result);
    subject(work)->core_settled = true;
  }
}

bool analysis_take_reply(Analysis *analysis, Document *document, const cJSON *reply) {
  const double id = cJSON_GetNumberValue(member_of(reply, "id"));
  for (Purpose purpose = 0; purpose < PURPOSE_COUNT; purpose++) {
    Lane *lane = &document->lanes[purpose];
    if (lane->step == STEP_IDLE || (double)lane->request != id)
      continue;
    const Step step = lane->step;
    const bool cancelled = lane->cancelled;
    lane->step = STEP_IDLE;
    lane->cancelled = false;
    if (!cancelled)
      take_result(&(Work){analysis, document, purpose, lane}, step, member_of(reply, "result"),
                  string_of(member_of(reply, "error"), "message"));
    return true;
  }
  return false;
}

bool analysis_await_model(Document *document, uint32_t check) {
  Finding *finding = document_finding(document, check);
  Lane *lane = &document->lanes[FOR_MODELS];
  if (finding->model_need == NEED_SETTLED || lane->halted)
    return false;
  finding->model_need = NEED_WANTED;
  if (lane->step < STEP_CHECK)
    lane->check = check;
  return true;
}

/* The way of a job through a slot: unpack it, find its answer, store that, and acknowledge it. */
#include "clients/node/node.h"

#include "clients/batch/queue/job.h"
#include "clients/batch/queue/parcel.h"
#include "clients/batch/task/system.h"

enum {
  MAX_TRIES = 10,
  RETRY_MS = 200,
  ROOM_RETRY_MS = 1000,
  ROOM_PATIENCE_MS = 300000,
  DAEMON_PATIENCE_MS = 10000
};

/* Waits before another try at the broker. Time without a connection uses up none. */
static bool may_try_again(Slot *slot, unsigned *tries) {
  *tries += broker_is_online(&slot->node->broker);
  do
    pause_ms(RETRY_MS);
  while (!slot->line.cut && !broker_is_online(&slot->node->broker));
  return !slot->line.cut && *tries < MAX_TRIES;
}

static bool may_wait_for_room(Slot *slot, double deadline) {
  for (unsigned waited = 0; waited < ROOM_RETRY_MS && !slot->line.cut; waited += RETRY_MS)
    pause_ms(RETRY_MS);
  return !slot->line.cut && now_ms() < deadline;
}

/* The client hears a small answer even if the stream has no room for it, and sends the job again if
 * it did not. To wait with one would be in vain where only the end of jobs can make room. */
static Delivery send_answer(Slot *slot, Span body, Buffer *fault) {
  Broker *broker = &slot->node->broker;
  const double deadline = now_ms() + ROOM_PATIENCE_MS;
  Buffer ignored = {0};
  Delivery delivery = DELIVERY_FAILED;
  for (unsigned tries = 0;;) {
    delivery = parcel_send(broker, "results", &slot->job, (Parcel){ANSWER_VERSION, body}, NULL,
                           NULL, fault);
    if (delivery == DELIVERY_FULL && !parcel_is_large(broker, body.size))
      delivery = DELIVERY_DONE;
    if (delivery == DELIVERY_FAILED && may_try_again(slot, &tries))
      broker_prepare(broker, &ignored);
    else if (delivery != DELIVERY_FULL || !may_wait_for_room(slot, deadline))
      break;
  }
  buffer_free(&ignored);
  return delivery;
}

static Delivery store_answer(Slot *slot, cJSON *answer, Buffer *fault) {
  cJSON_AddStringToObject(answer, "node", slot->node->options.name);
  char *body = cJSON_PrintUnformatted(answer);
  if (!body)
    return DELIVERY_FAILED;
  const Delivery delivery = send_answer(slot, span_of(body), fault);
  if (delivery != DELIVERY_DONE && !slot->cancelled)
    node_log_job(slot, LOG_WARNING, "answer-not-stored", buffer_string(fault));
  cJSON_free(body);
  return delivery;
}

/* The job leaves the queue even if this cannot be told; its client then finds it lost. */
static bool drop(Slot *slot, const char *cause) {
  node_log_job(slot, LOG_WARNING, "job-dropped", cause);
  cJSON *answer = answer_of_error(cause, (Position){0});
  Buffer fault = {0};
  store_answer(slot, answer, &fault);
  buffer_free(&fault);
  cJSON_Delete(answer);
  return true;
}

/* An answer that the broker will not take would fare no better from another node. */
static bool settle(Slot *slot, cJSON *answer) {
  Buffer fault = {0};
  const Delivery delivery = store_answer(slot, answer, &fault);
  bool settled = delivery == DELIVERY_DONE;
  if (!settled && delivery != DELIVERY_FAILED && !slot->line.cut)
    settled = drop(slot, buffer_string(&fault));
  buffer_free(&fault);
  return settled;
}

static bool solve(Slot *slot, const Script *script, const TaskSettings *settings) {
  Node *node = slot->node;
  Line *line = &slot->line;
  if (!line_connect(line, DAEMON_PATIENCE_MS))
    return false;
  const bool sharing = !node->options.no_cache && line->epoch && script->check_count;
  const Digest key = sharing ? verdicts_key(script, settings, line->epoch) : (Digest){{0}};
  cJSON *answer = sharing && !settings->keep_output ? verdicts_find(node, &key, script) : NULL;
  const bool found = answer != NULL;
  if (!answer)
    answer = line_run(line, script, settings);
  /* The daemon may have died while the line was idle. */
  if (!answer && !line->cut && line_connect(line, DAEMON_PATIENCE_MS))
    answer = line_run(line, script, settings);
  if (answer && sharing && !found)
    verdicts_share(node, &key, script, answer);
  const bool settled = answer && !slot->cancelled && settle(slot, answer);
  cJSON_Delete(answer);
  return settled;
}

/* Whether the job is settled. Deliveries are counted first, in case even reading it is fatal. */
static bool handle(Slot *slot, Buffer *body) {
  if (deliveries_are_used_up(slot))
    return drop(slot, "dropped: nodes took the job 5 times, and none finished it");
  Unpacking unpacking = UNPACK_LATER;
  unsigned version = 0;
  unsigned tries = 0;
  do
    unpacking =
        parcel_unpack(&slot->node->broker, &slot->job, message_span(slot->message), &version, body);
  while (unpacking == UNPACK_LATER && may_try_again(slot, &tries));
  if (unpacking == UNPACK_LATER)
    return false;
  if (unpacking == UNPACK_FOREIGN)
    return drop(slot, PARCEL_MISMATCH);
  if (unpacking == UNPACK_DAMAGED) {
    node_log_job(slot, LOG_WARNING, "job-dropped", "it is damaged, or has been answered already");
    return true; /* if its client still waits, it sends the job again */
  }
  Script script;
  TaskSettings settings;
  if (!job_read(buffer_span(body), &script, &settings))
    return drop(slot, "the job is malformed");
  buffer_free(body);
  const bool settled = version == job_version(&settings) ? solve(slot, &script, &settings)
                                                         : drop(slot, PARCEL_MISMATCH);
  cJSON_Delete(settings.options);
  script_free(&script);
  return settled;
}

void *slot_work(void *slot) {
  Slot *self = slot;
  while (intake_next(self)) {
    node_log_job(self, LOG_DEBUG, "job-taken", NULL);
    Buffer body = {0};
    const bool settled = !self->line.cut && handle(self, &body);
    const bool cancelled = !settled && self->cancelled;
    buffer_free(&body);
    if (settled || cancelled)
      node_log_job(self, LOG_DEBUG, cancelled ? "job-cancelled" : "job-ended", NULL);
    else
      node_log_job(self, LOG_WARNING, "job-handed-back",
                   self->line.cut ? "the node is stopping" : buffer_string(&self->line.fault));
    if (!settled && !cancelled && self->line.cut)
      deliveries_excuse(self);
    intake_end(self, settled || cancelled);
  }
  nats_ReleaseThreadMemory();
  return NULL;
}

#include "clients/node/node.h"

#include "clients/batch/task/system.h"

#include <inttypes.h>
#include <stdio.h>

enum {
  PULL_MS = 5000,
  GLANCE_MS = 200,
  OFFLINE_MS = 50,
  RETRY_MS = 250,
  MAX_WAITING_NODES = 65536
};

/* The broker's cap is told only as the last word of its refusal. Zero asks for its default. */
static int64_t lower_cap(Buffer *refusal, int64_t asked) {
  const char *blank = strrchr(buffer_string(refusal), ' ');
  uint64_t cap = 0;
  return blank && span_to_number(span_of(blank + 1), (uint64_t)asked - 1, &cap) ? (int64_t)cap : 0;
}

/* A consumer's own limits, 512 waiting pulls and 1,000 jobs in hand, would cap the pool. Nor does
 * it limit deliveries: a job that ran out of them would stay in the stream, unreported. */
static Delivery add_consumer(Node *node, const Name *stream, Buffer *fault) {
  jsConsumerConfig config;
  jsConsumerConfig_Init(&config);
  config.Durable = NODES_CONSUMER;
  config.DeliverPolicy = js_DeliverAll;
  config.AckPolicy = js_AckExplicit;
  config.AckWait = (int64_t)node->options.lease_ms * NANOSECONDS_PER_MS;
  config.MaxDeliver = -1;
  config.MaxAckPending = INT32_MAX;
  config.MaxWaiting = MAX_WAITING_NODES;
  for (;;) {
    jsErrCode code = 0;
    const natsStatus status =
        js_AddConsumer(NULL, node->broker.jetstream, stream->text, &config, NULL, &code);
    const Delivery delivery =
        broker_explain(&node->broker, status, code, "set up the consumer", fault);
    if (code != JSConsumerMaxPendingAckExcessErr || !config.MaxAckPending)
      return delivery;
    config.MaxAckPending = lower_cap(fault, config.MaxAckPending);
  }
}

static natsStatus read_lease(Node *node, const Name *stream, jsErrCode *code) {
  jsConsumerInfo *info = NULL;
  const natsStatus status =
      js_GetConsumerInfo(&info, node->broker.jetstream, stream->text, NODES_CONSUMER, NULL, code);
  if (!status)
    node->lease_ms = (uint64_t)(info->Config->AckWait / NANOSECONDS_PER_MS);
  jsConsumerInfo_Destroy(info);
  return status;
}

static Delivery prepare_consumer(Node *node, Buffer *fault) {
  const Name stream = broker_stream(&node->broker, "jobs");
  jsErrCode code = 0;
  natsStatus status = read_lease(node, &stream, &code);
  if (status == NATS_NOT_FOUND) {
    const Delivery added = add_consumer(node, &stream, fault);
    status = read_lease(node, &stream, &code); /* another node may have been quicker */
    if (status && added != DELIVERY_DONE)
      return added;
  }
  return broker_explain(&node->broker, status, code, "set up the consumer", fault);
}

static Delivery prepare(Node *node, Buffer *fault) {
  Delivery delivery = broker_prepare(&node->broker, fault);
  if (delivery == DELIVERY_DONE)
    delivery = prepare_consumer(node, fault);
  if (delivery == DELIVERY_DONE && !node->options.no_cache)
    delivery = verdicts_prepare(node, fault);
  node->prepared = delivery == DELIVERY_DONE;
  return delivery;
}

/* Under the node's lock. */
static void cancel_if_ended(Slot *slot) {
  for (size_t i = 0; slot->message && i < REMEMBERED_RUNS; i++) {
    if (!strcmp(slot->node->ended_runs[i], slot->job.run)) {
      slot->cancelled = true;
      line_cut(&slot->line);
    }
  }
}

static void on_cancellation(natsConnection *connection, natsSubscription *subscription,
                            natsMsg *message, void *context) {
  (void)connection;
  (void)subscription;
  Node *node = context;
  const Span run = message_span(message);
  pthread_mutex_lock(&node->lock);
  if (run.size == RUN_ID_DIGITS)
    memcpy(node->ended_runs[node->ended_count++ % REMEMBERED_RUNS], run.data, run.size);
  for (size_t i = 0; i < node->slot_count; i++)
    cancel_if_ended(&node->slots[i]);
  pthread_mutex_unlock(&node->lock);
  natsMsg_Destroy(message);
}

static void on_ping(natsConnection *connection, natsSubscription *subscription, natsMsg *message,
                    void *context) {
  (void)subscription;
  const Node *node = context;
  if (natsMsg_GetReply(message))
    natsConnection_PublishString(connection, natsMsg_GetReply(message), node->options.name);
  natsMsg_Destroy(message);
}

static Delivery subscribe(Node *node, Buffer *fault) {
  Broker *broker = &node->broker;
  const Name cancel = broker_subject(broker, "cancel");
  const Name ping = broker_subject(broker, "ping");
  natsStatus status = node->inbox ? NATS_OK : natsInbox_Create(&node->inbox);
  if (!status && !node->jobs) {
    Name replies;
    snprintf(replies.text, sizeof replies.text, "%s.*", node->inbox);
    status = natsConnection_SubscribeSync(&node->jobs, broker->connection, replies.text);
  }
  if (!status && !node->cancellations)
    status = natsConnection_Subscribe(&node->cancellations, broker->connection, cancel.text,
                                      on_cancellation, node);
  if (!status)
    status = natsConnection_QueueSubscribe(&node->pings, broker->connection, ping.text,
                                           NODES_CONSUMER, on_ping, node);
  return broker_explain(broker, status, 0, "subscribe", fault);
}

Delivery intake_open(Node *node, Buffer *fault) {
  Broker *broker = &node->broker;
  Delivery delivery = broker_connect(broker, fault);
  if (delivery == DELIVERY_DONE)
    delivery = prepare(node, fault);
  return delivery == DELIVERY_DONE ? subscribe(node, fault) : delivery;
}

void intake_close(Node *node) {
  natsSubscription_Destroy(node->jobs);
  natsSubscription_Destroy(node->cancellations);
  natsSubscription_Destroy(node->pings);
  natsInbox_Destroy(node->inbox);
  kvStore_Destroy(node->verdicts);
  broker_close(&node->broker);
}

/* A broker that comes back may have lost the streams. */
static bool get_ready(Node *node) {
  if (!broker_is_online(&node->broker)) {
    pause_ms(OFFLINE_MS);
    return false;
  }
  const unsigned reconnections = node->broker.reconnections;
  if (node->prepared && reconnections == node->reconnections)
    return true;
  node->reconnections = reconnections;
  Buffer fault = {0};
  const Delivery delivery = prepare(node, &fault);
  node->refused = broker_keeps_refusing(&node->broker, delivery);
  if (delivery != DELIVERY_DONE) {
    node_log(LOG_WARNING, "broker", "cause", buffer_string(&fault));
    pause_ms(4 * RETRY_MS);
  }
  buffer_free(&fault);
  return node->prepared;
}

static natsStatus ask_for_job(Node *node, const Name *reply) {
  const Name stream = broker_stream(&node->broker, "jobs");
  Buffer subject = {0};
  char request[64];
  buffer_format(&subject, "$JS.API.CONSUMER.MSG.NEXT.%s." NODES_CONSUMER, stream.text);
  snprintf(request, sizeof request, "{\"batch\":1,\"expires\":%" PRId64 "}",
           PULL_MS * NANOSECONDS_PER_MS);
  const natsStatus status = natsConnection_PublishRequestString(
      node->broker.connection, buffer_string(&subject), reply->text, request);
  buffer_free(&subject);
  return status;
}

static bool says_expired(natsMsg *message) {
  const char *status = NULL;
  return natsMsgHeader_Get(message, "Status", &status) == NATS_OK && !strcmp(status, "408");
}

/* One pull, until the broker has ended it. natsSubscription_Fetch gives up 10 ms after the broker
 * should have, so on a slower link its pulls overlap, and bring jobs for which no slot is free. */
static natsMsg *pull(Node *node) {
  Name reply;
  snprintf(reply.text, sizeof reply.text, "%s.%" PRIu64, node->inbox, ++node->pulls);
  const double deadline = now_ms() + 2 * PULL_MS;
  natsStatus status = ask_for_job(node, &reply);
  while ((!status || status == NATS_TIMEOUT) && now_ms() < deadline &&
         node->reconnections == node->broker.reconnections) {
    natsMsg *message = NULL;
    status = natsSubscription_NextMsg(&message, node->jobs, GLANCE_MS);
    if (status)
      continue;
    if (natsMsg_GetReply(message))
      return message;
    const bool current = !strcmp(natsMsg_GetSubject(message), reply.text);
    const bool expired = says_expired(message);
    natsMsg_Destroy(message);
    if (current && expired)
      return NULL;
    if (current)
      break;
  }
  node->prepared = false;
  if (!node->stopping)
    pause_ms(RETRY_MS);
  return NULL;
}

static void acknowledge(Node *node, const natsMsg *message, const char *word) {
  natsConnection_PublishString(node->broker.connection, natsMsg_GetReply(message), word);
}

static bool accept_job(Slot *slot, natsMsg *message) {
  Node *node = slot->node;
  JobId job;
  if (!job_id_parse(natsMsg_GetSubject(message), &job)) {
    node_log(LOG_WARNING, "job-dropped", "cause", "its subject names no run and index");
    acknowledge(node, message, "+ACK");
    natsMsg_Destroy(message);
    return false;
  }
  pthread_mutex_lock(&node->lock);
  slot->message = message;
  slot->job = job;
  slot->cancelled = false;
  slot->line.cut = node->stopping;
  cancel_if_ended(slot);
  pthread_mutex_unlock(&node->lock);
  return true;
}

bool intake_next(Slot *slot) {
  Node *node = slot->node;
  bool taken = false;
  pthread_mutex_lock(&node->pull_lock);
  while (!taken && !node->stopping) {
    natsMsg *message = get_ready(node) ? pull(node) : NULL;
    taken = message && accept_job(slot, message);
  }
  pthread_mutex_unlock(&node->pull_lock);
  return taken;
}

void intake_end(Slot *slot, bool settled) {
  Node *node = slot->node;
  pthread_mutex_lock(&node->lock);
  natsMsg *message = slot->message;
  slot->message = NULL;
  pthread_mutex_unlock(&node->lock);
  acknowledge(node, message, settled ? "+ACK" : "-NAK");
  natsMsg_Destroy(message);
}

void intake_heartbeat(Node *node) {
  if (!broker_is_online(&node->broker))
    return;
  pthread_mutex_lock(&node->lock);
  for (size_t i = 0; i < node->slot_count; i++)
    if (node->slots[i].message)
      acknowledge(node, node->slots[i].message, "+WPI");
  pthread_mutex_unlock(&node->lock);
}

size_t intake_count_jobs(Node *node) {
  size_t count = 0;
  pthread_mutex_lock(&node->lock);
  for (size_t i = 0; i < node->slot_count; i++)
    count += node->slots[i].message != NULL;
  pthread_mutex_unlock(&node->lock);
  return count;
}

/* Unsubscribing wakes the slot that is pulling. */
void intake_stop(Node *node) {
  node->stopping = true;
  natsSubscription_Unsubscribe(node->jobs);
  natsSubscription_Unsubscribe(node->pings);
}

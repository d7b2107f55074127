/* The streams of a queue: setting them up within the broker's limits, and their messages. */
#include "clients/batch/queue/broker.h"

#include <stdio.h>

enum {
  KEPT_DAYS = 7,
  /* Where the account demands a size, a stream reserves one share of the account's storage. */
  SHARES = 8,
  SHARES_FOR_PARTS = 3,
  MAX_SHARE_BYTES = 1 << 30,
  MIN_STREAM_BYTES = 1 << 16,
};

/* A limit that is not positive is none. */
static int64_t within(int64_t size, int64_t limit) {
  return limit > 0 && limit < size ? limit : size;
}

/* An account may have other limits for each number of replicas. Zero if they cannot be learned. */
static jsAccountLimits account_limits(Broker *broker) {
  jsAccountInfo *account = NULL;
  if (js_GetAccountInfo(&account, broker->jetstream, NULL, NULL) != NATS_OK)
    return (jsAccountLimits){0};
  char tier[16];
  snprintf(tier, sizeof tier, "R%d", (int)broker->settings->replicas);
  jsAccountLimits limits = account->Limits;
  for (int i = 0; i < account->TiersLen; i++)
    if (!strcmp(account->Tiers[i]->Name, tier))
      limits = account->Tiers[i]->Limits;
  jsAccountInfo_Destroy(account);
  return limits;
}

static Delivery add_stream(Broker *broker, jsStreamConfig *config, jsErrCode *code, Buffer *fault) {
  char action[NAME_BYTES * 2];
  snprintf(action, sizeof action, "set up the stream %s", config->Name);
  const natsStatus status = js_AddStream(NULL, broker->jetstream, config, NULL, code);
  return *code == JSStreamNameExistErr ? DELIVERY_DONE
                                       : broker_explain(broker, status, *code, action, fault);
}

/* The room that is left cannot be asked for. So a size that is refused is halved until it fits, and
 * then once more, to leave room for the next stream. */
static Delivery add_sized_stream(Broker *broker, jsStreamConfig *config, int64_t shares,
                                 Buffer *fault) {
  const jsAccountLimits limits = account_limits(broker);
  const int64_t share = within(MAX_SHARE_BYTES, limits.MaxStore / SHARES / config->Replicas);
  config->MaxBytes = within(shares * share, limits.StoreMaxStreamBytes);
  if (config->MaxMsgsPerSubject == 1)
    config->Discard = js_DiscardOld; /* a bucket is a cache, which nothing else empties */
  const int64_t wanted = config->MaxBytes;
  jsErrCode code = 0;
  Delivery delivery = add_stream(broker, config, &code, fault);
  while (delivery == DELIVERY_FULL && config->MaxBytes / 2 >= MIN_STREAM_BYTES) {
    config->MaxBytes /= 2;
    delivery = add_stream(broker, config, &code, fault);
  }
  if (delivery == DELIVERY_DONE && !code && config->MaxBytes < wanted) {
    config->MaxBytes /= 2;
    js_UpdateStream(NULL, broker->jetstream, config, NULL, NULL);
  }
  return delivery;
}

static Delivery prepare_stream(Broker *broker, jsStreamConfig *config, int64_t shares,
                               Buffer *fault) {
  jsStreamInfo *info = NULL;
  jsErrCode code = 0;
  const natsStatus status = js_GetStreamInfo(&info, broker->jetstream, config->Name, NULL, &code);
  jsStreamInfo_Destroy(info);
  if (status == NATS_NO_RESPONDERS) {
    buffer_assign(fault, span_of("the broker has no JetStream; start it with --jetstream"));
    return DELIVERY_REFUSED;
  }
  if (status != NATS_NOT_FOUND)
    return broker_explain(broker, status, code, "set up the streams", fault);
  config->Storage = js_FileStorage;
  config->Discard = js_DiscardNew;
  config->Replicas = (int64_t)broker->settings->replicas;
  const Delivery delivery = add_stream(broker, config, &code, fault);
  return code == JSStreamMaxBytesRequiredErr ? add_sized_stream(broker, config, shares, fault)
                                             : delivery;
}

static Delivery prepare_kind(Broker *broker, const char *kind, Buffer *fault) {
  const Name name = broker_stream(broker, kind);
  const Name subjects = broker_subject(broker, "%s.>", kind);
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  config.Name = name.text;
  config.Subjects = (const char *[]){subjects.text};
  config.SubjectsLen = 1;
  config.Retention = strcmp(kind, "jobs") != 0 ? js_LimitsPolicy : js_WorkQueuePolicy;
  config.MaxAge = KEPT_DAYS * DAY_NANOSECONDS;
  return prepare_stream(broker, &config, strcmp(kind, "parts") != 0 ? 1 : SHARES_FOR_PARTS, fault);
}

Delivery broker_prepare(Broker *broker, Buffer *fault) {
  static const char *const kinds[] = {"parts", "results", "jobs"};
  Delivery delivery = DELIVERY_DONE;
  for (size_t i = 0; delivery == DELIVERY_DONE && i < sizeof kinds / sizeof *kinds; i++)
    delivery = prepare_kind(broker, kinds[i], fault);
  return delivery;
}

/* js_CreateKeyValue makes the same stream, but keeps the code of a refusal to itself. */
Delivery broker_prepare_bucket(Broker *broker, const char *kind, int days, Buffer *fault) {
  Name name;
  Name subjects;
  snprintf(name.text, sizeof name.text, "KV_%s_%s", broker->settings->queue, kind);
  snprintf(subjects.text, sizeof subjects.text, "$KV.%s_%s.>", broker->settings->queue, kind);
  jsStreamConfig config;
  jsStreamConfig_Init(&config);
  config.Name = name.text;
  config.Subjects = (const char *[]){subjects.text};
  config.SubjectsLen = 1;
  config.MaxAge = days * DAY_NANOSECONDS;
  config.MaxMsgsPerSubject = 1;
  config.AllowRollup = config.DenyDelete = config.AllowDirect = true;
  return prepare_stream(broker, &config, 1, fault);
}

bool broker_might_hold(Broker *broker, const char *kind, size_t size) {
  const Name stream = broker_stream(broker, kind);
  jsStreamInfo *info = NULL;
  int64_t room = within(INT64_MAX, account_limits(broker).MaxStore);
  if (js_GetStreamInfo(&info, broker->jetstream, stream.text, NULL, NULL) == NATS_OK)
    room = within(room, info->Config->MaxBytes);
  jsStreamInfo_Destroy(info);
  return (int64_t)size < room;
}

Delivery broker_store(Broker *broker, Name subject, Span message, const char *id,
                      uint64_t *sequence, Buffer *fault) {
  jsPubOptions options;
  jsPubOptions_Init(&options);
  options.MsgId = id;
  jsPubAck *receipt = NULL;
  jsErrCode code = 0;
  const natsStatus status = js_Publish(&receipt, broker->jetstream, subject.text, message.data,
                                       (int)message.size, &options, &code);
  if (!status && sequence)
    *sequence = receipt->Sequence;
  jsPubAck_Destroy(receipt);
  return broker_explain(broker, status, code, "store a message in the broker", fault);
}

Delivery broker_load(Broker *broker, const char *kind, Name subject, Buffer *message) {
  const Name stream = broker_stream(broker, kind);
  natsMsg *found = NULL;
  jsErrCode code = 0;
  const natsStatus status =
      js_GetLastMsg(&found, broker->jetstream, stream.text, subject.text, NULL, &code);
  if (status)
    return status == NATS_NOT_FOUND || code == JSNoMessageFoundErr || code == JSStreamNotFoundErr
               ? DELIVERY_REFUSED
               : DELIVERY_FAILED;
  buffer_span_append(message, message_span(found));
  natsMsg_Destroy(found);
  return DELIVERY_DONE;
}

void broker_purge(Broker *broker, const char *kind, Name subjects) {
  const Name stream = broker_stream(broker, kind);
  jsOptions options;
  jsOptions_Init(&options);
  options.Stream.Purge.Subject = subjects.text;
  if (broker_is_online(broker))
    js_PurgeStream(broker->jetstream, stream.text, &options, NULL);
}

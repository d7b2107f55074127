#include "clients/batch/queue/broker.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  MAX_SERVERS = 32,
  CONNECT_MS = 5000,
  RECONNECT_MS = 200,
  PING_MS = 5000,
  WRITE_MS = 30000,
  CLOSE_MS = 2000,
  KEPT_DAYS = 7,
};

Name broker_stream(const Broker *broker, const char *kind) {
  Name name;
  snprintf(name.text, sizeof name.text, "%s_%s", broker->settings->queue, kind);
  return name;
}

Name broker_subject(const Broker *broker, const char *format, ...) {
  Name name;
  const int length = snprintf(name.text, sizeof name.text, "%s.", broker->settings->queue);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(name.text + length, sizeof name.text - (size_t)length, format, arguments);
  va_end(arguments);
  return name;
}

Name job_subject(const Broker *broker, const char *kind, const JobId *id) {
  return broker_subject(broker, "%s.%s.%" PRIu64, kind, id->run, id->index);
}

bool job_id_parse(const char *subject, JobId *id) {
  const char *kind = strchr(subject, '.');
  const char *run = kind ? strchr(kind + 1, '.') : NULL;
  if (!run++ || strspn(run, "0123456789abcdef") != RUN_ID_DIGITS || run[RUN_ID_DIGITS] != '.')
    return false;
  memcpy(id->run, run, RUN_ID_DIGITS);
  id->run[RUN_ID_DIGITS] = '\0';
  return span_to_number(span_of(run + RUN_ID_DIGITS + 1), UINT64_MAX, &id->index);
}

/* The library's texts start with a place in its own source, as "(conn.c:123): ". */
static const char *cause_of(natsStatus status) {
  natsStatus last = NATS_OK;
  const char *text = nats_GetLastError(&last);
  if (last != status || !text || !*text)
    return natsStatus_GetText(status);
  const char *rest = text[0] == '(' ? strstr(text, "): ") : NULL;
  return rest ? rest + strlen("): ") : text;
}

Delivery broker_explain(natsStatus status, jsErrCode code, const char *action, Buffer *fault) {
  if (status == NATS_OK)
    return DELIVERY_DONE;
  buffer_clear(fault);
  buffer_format(fault, "cannot %s: %s", action, cause_of(status));
  const bool refused = (code && code != JSClusterNotAvailErr) || status == NATS_MAX_PAYLOAD;
  return refused ? DELIVERY_REFUSED : DELIVERY_FAILED;
}

static void on_disconnected(natsConnection *connection, void *context) {
  (void)connection;
  Broker *broker = context;
  if (!broker->closing)
    broker->warn(broker->context, "lost the connection to the broker");
}

static void on_reconnected(natsConnection *connection, void *context) {
  (void)connection;
  Broker *broker = context;
  broker->reconnections++;
  broker->warn(broker->context, "connected to the broker again");
}

static void on_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                     void *context) {
  (void)subscription;
  Broker *broker = context;
  const char *text = NULL;
  const bool told = natsConnection_GetLastError(connection, &text) == status && text && *text;
  char message[NAME_BYTES * 2];
  snprintf(message, sizeof message, "the broker says: %s",
           told ? text : natsStatus_GetText(status));
  broker->warn(broker->context, message);
}

/* The library would quote a bad port, which in a mistyped URL can be the password. */
static bool is_server_url(const char *url) {
  const char *scheme_end = strstr(url, "://");
  if (scheme_end && strncmp(url, "nats:", strlen("nats:")) != 0 &&
      strncmp(url, "tls:", strlen("tls:")) != 0)
    return false;
  const char *host = strrchr(url, '@');
  host = host ? host + 1 : scheme_end ? scheme_end + strlen("://") : url;
  const char *bracket = strrchr(host, ']');
  const char *colon = strchr(bracket ? bracket : host, ':');
  uint64_t port = 0;
  return *host && host != colon &&
         (!colon || span_to_number((Span){colon + 1, strcspn(colon + 1, "/")}, UINT16_MAX, &port));
}

/* The library does not itself insist on TLS for a tls:// URL. */
static const char *set_servers(natsOptions *options, const char *urls) {
  Buffer copy = {0};
  buffer_text(&copy, urls);
  buffer_string(&copy);
  const char *servers[MAX_SERVERS];
  int count = 0;
  bool valid = true;
  char *rest = NULL;
  for (char *url = strtok_r(copy.data, ", ", &rest); url; url = strtok_r(NULL, ", ", &rest)) {
    valid = valid && count < MAX_SERVERS && is_server_url(url);
    if (valid)
      servers[count++] = url;
    if (!strncmp(url, "tls:", strlen("tls:")))
      valid = valid && natsOptions_SetSecure(options, true) == NATS_OK;
  }
  valid = valid && count && natsOptions_SetServers(options, servers, count) == NATS_OK;
  buffer_free(&copy);
  return valid ? NULL : "--nats takes nats://HOST:PORT or tls://HOST:PORT, or several with commas";
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

static natsStatus set_identity(natsOptions *options, const BrokerSettings *settings) {
  natsStatus status = NATS_OK;
  if (settings->authority || settings->certificate)
    status = natsOptions_SetSecure(options, true);
  if (!status && settings->authority)
    status = natsOptions_LoadCATrustedCertificates(options, settings->authority);
  if (!status && settings->certificate)
    status = natsOptions_LoadCertificatesChain(
        options, settings->certificate, settings->key ? settings->key : settings->certificate);
  if (!status && settings->credentials)
    status = natsOptions_SetUserCredentialsFromFiles(options, settings->credentials, NULL);
  if (!status && variable("DECORUM_NATS_USER"))
    status = natsOptions_SetUserInfo(options, variable("DECORUM_NATS_USER"),
                                     variable("DECORUM_NATS_PASSWORD"));
  if (!status && variable("DECORUM_NATS_TOKEN"))
    status = natsOptions_SetToken(options, variable("DECORUM_NATS_TOKEN"));
  return status;
}

static void set_behaviour(natsOptions *options, Broker *broker) {
  natsOptions_SetName(options, broker->program);
  natsOptions_SetTimeout(options, CONNECT_MS);
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, RECONNECT_MS);
  natsOptions_SetPingInterval(options, PING_MS);
  natsOptions_SetWriteDeadline(options, WRITE_MS);
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetFailRequestsOnDisconnect(options, true);
  natsOptions_SetDisconnectedCB(options, on_disconnected, broker);
  natsOptions_SetReconnectedCB(options, on_reconnected, broker);
  natsOptions_SetErrorHandler(options, on_error, broker);
}

static const char *check_settings(const BrokerSettings *settings) {
  const char *queue = settings->queue;
  if (strlen(queue) > MAX_QUEUE_BYTES ||
      queue[strspn(queue, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-")])
    return "--queue takes up to 64 letters, digits and hyphens";
  if (settings->key && !settings->certificate)
    return "--nats-key needs --nats-cert";
  return sodium_init() < 0 ? "libsodium cannot start" : NULL;
}

Delivery broker_connect(Broker *broker, Buffer *fault) {
  natsOptions *options = NULL;
  const char *mistake = check_settings(broker->settings);
  if (!mistake && natsOptions_Create(&options) != NATS_OK)
    mistake = "libnats cannot start";
  if (!mistake)
    mistake = set_servers(options, broker->settings->url);
  if (mistake) {
    natsOptions_Destroy(options);
    buffer_assign(fault, span_of(mistake));
    return DELIVERY_REFUSED;
  }
  set_behaviour(options, broker);
  natsStatus status = set_identity(options, broker->settings);
  if (!status)
    status = natsConnection_Connect(&broker->connection, options);
  if (!status)
    status = natsConnection_JetStream(&broker->jetstream, broker->connection, NULL);
  broker_explain(status, 0, "connect to the broker", fault);
  natsOptions_Destroy(options);
  if (!status)
    return DELIVERY_DONE;
  const bool absent = status == NATS_NO_SERVER || status == NATS_TIMEOUT ||
                      status == NATS_IO_ERROR || status == NATS_SYS_ERROR ||
                      status == NATS_CONNECTION_CLOSED;
  return absent && !broker->connection ? DELIVERY_FAILED : DELIVERY_REFUSED;
}

void broker_close(Broker *broker) {
  broker->closing = true;
  if (broker_is_online(broker))
    natsConnection_FlushTimeout(broker->connection, CLOSE_MS);
  jsCtx_Destroy(broker->jetstream);
  natsConnection_Destroy(broker->connection);
  nats_CloseAndWait(CLOSE_MS);
}

bool broker_is_online(const Broker *broker) {
  return natsConnection_Status(broker->connection) == NATS_CONN_STATUS_CONNECTED;
}

bool broker_is_closed(const Broker *broker) {
  return natsConnection_IsClosed(broker->connection);
}

static Delivery prepare_stream(Broker *broker, const char *kind, Buffer *fault) {
  const Name name = broker_stream(broker, kind);
  const Name subjects = broker_subject(broker, "%s.>", kind);
  jsStreamInfo *info = NULL;
  jsErrCode code = 0;
  natsStatus status = js_GetStreamInfo(&info, broker->jetstream, name.text, NULL, &code);
  if (status == NATS_NOT_FOUND) {
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = name.text;
    config.Subjects = (const char *[]){subjects.text};
    config.SubjectsLen = 1;
    config.Retention = strcmp(kind, "jobs") != 0 ? js_LimitsPolicy : js_WorkQueuePolicy;
    config.Storage = js_FileStorage;
    config.Discard = js_DiscardNew;
    config.MaxAge = KEPT_DAYS * DAY_NANOSECONDS;
    config.Replicas = (int64_t)broker->settings->replicas;
    status = js_AddStream(&info, broker->jetstream, &config, NULL, &code);
  }
  jsStreamInfo_Destroy(info);
  if (status != NATS_NO_RESPONDERS)
    return broker_explain(code == JSStreamNameExistErr ? NATS_OK : status, code,
                          "set up the streams", fault);
  buffer_assign(fault, span_of("the broker has no JetStream; start it with --jetstream"));
  return DELIVERY_REFUSED;
}

Delivery broker_prepare(Broker *broker, Buffer *fault) {
  static const char *const kinds[] = {"parts", "results", "jobs"};
  Delivery delivery = DELIVERY_DONE;
  for (size_t i = 0; delivery == DELIVERY_DONE && i < sizeof kinds / sizeof *kinds; i++)
    delivery = prepare_stream(broker, kinds[i], fault);
  return delivery;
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
  return broker_explain(status, code, "store a message in the broker", fault);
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

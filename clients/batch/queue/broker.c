#include "clients/batch/queue/broker.h"

#include "clients/common/clock.h"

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
  REFUSAL_MS = 3000,
  FIRST_WITH_OPTIONAL_TLS = 0x030800, /* of libnats's versions */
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

static Delivery classify(natsStatus status, jsErrCode code) {
  switch (code) {
  case JSAccountResourcesExceededErr:
  case JSInsufficientResourcesErr:
  case JSStorageResourcesExceededErr:
  case JSStreamStoreFailedErr:
    return DELIVERY_FULL;
  case JSClusterIncompleteErr:
  case JSClusterNoPeersErr:
  case JSClusterNotAvailErr:
  case JSClusterNotLeaderErr:
  case JSStreamNotFoundErr:
    return DELIVERY_FAILED;
  default:
    return code || status == NATS_MAX_PAYLOAD ? DELIVERY_REFUSED : DELIVERY_FAILED;
  }
}

Delivery broker_explain(const Broker *broker, natsStatus status, jsErrCode code, const char *action,
                        Buffer *fault) {
  if (status == NATS_OK)
    return DELIVERY_DONE;
  const bool closed = broker->connection && broker_is_closed(broker);
  buffer_clear(fault);
  buffer_format(fault, "cannot %s: %s", action,
                closed ? broker_closing_cause(broker) : cause_of(status));
  return closed ? DELIVERY_REFUSED : classify(status, code);
}

static void on_disconnected(natsConnection *connection, void *context) {
  (void)connection;
  Broker *broker = context;
  if (!broker->closing && !broker->denied)
    broker->warn(broker->context, "lost the connection to the broker");
}

static void on_reconnected(natsConnection *connection, void *context) {
  (void)connection;
  Broker *broker = context;
  broker->reconnections++;
  broker->warn(broker->context, "connected to the broker again");
}

/* Whether jobs still get their answers without the permission that the broker has denied. */
static bool is_dispensable(const char *denial) {
  static const char *const signs[] = {"\"$KV.",   ".DIRECT.GET.", ".PURGE.",
                                      ".DELETE.", ".cancel\"",    ".ping\""};
  for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
    if (strstr(denial, signs[i]))
      return true;
  return (strstr(denial, "Subscription") != NULL) != (strstr(denial, "\"_INBOX.") != NULL);
}

/* A request that is denied gets no reply. Closing the connection ends the wait for one. */
static void on_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                     void *context) {
  (void)subscription;
  Broker *broker = context;
  const char *text = NULL;
  const bool told = natsConnection_GetLastError(connection, &text) == status && text && *text;
  char message[sizeof broker->denial];
  snprintf(message, sizeof message, "the broker says: %s",
           told ? text : natsStatus_GetText(status));
  if (status != NATS_NOT_PERMITTED || !told || is_dispensable(message)) {
    broker->warn(broker->context, message);
  } else if (!broker->denied) {
    snprintf(broker->denial, sizeof broker->denial, "%s", message);
    broker->denied = true;
    natsConnection_Close(connection);
  }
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

/* The library always trusts OpenSSL's usual file and folder of authorities, which these name. */
static bool replace_system_authorities(const char *authority) {
  const char *const names[] = {"SSL_CERT_FILE", "SSL_CERT_DIR"};
  const char *const values[] = {authority, "/dev/null"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const char *value = getenv(names[i]);
    if ((!value || strcmp(value, values[i]) != 0) && setenv(names[i], values[i], 1) != 0)
      return false;
  }
  return true;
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

static const char *apply_settings(const BrokerSettings *settings) {
  const char *queue = settings->queue;
  if (strlen(queue) > MAX_QUEUE_BYTES ||
      queue[strspn(queue, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-")])
    return "--queue takes up to 64 letters, digits and hyphens";
  if (settings->key && !settings->certificate)
    return "--nats-key needs --nats-cert";
  if (settings->authority && !replace_system_authorities(settings->authority))
    return "cannot set the system's authorities aside for --nats-ca";
  return sodium_init() < 0 ? "libsodium cannot start" : NULL;
}

/* A TLS alert, as for a missing certificate, comes as a failure to read. */
static bool is_absence(natsStatus status, const char *cause) {
  return (status == NATS_NO_SERVER || status == NATS_TIMEOUT || status == NATS_IO_ERROR ||
          status == NATS_SYS_ERROR || status == NATS_CONNECTION_CLOSED) &&
         !strstr(cause, " alert ");
}

Delivery broker_connect(Broker *broker, Buffer *fault) {
  if (broker->connection)
    return DELIVERY_DONE;
  natsOptions *options = NULL;
  const char *mistake = apply_settings(broker->settings);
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
  broker_explain(broker, status, 0, "connect to the broker", fault);
  if (status == NATS_SECURE_CONNECTION_WANTED && nats_GetVersionNumber() < FIRST_WITH_OPTIONAL_TLS)
    buffer_text(fault,
                "; with libnats before 3.8, a broker must require TLS and not just offer it");
  natsOptions_Destroy(options);
  if (!status)
    return DELIVERY_DONE;
  const bool absent = is_absence(status, buffer_string(fault));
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

const char *broker_closing_cause(const Broker *broker) {
  return broker->denied ? broker->denial : "the broker has closed the connection for good";
}

bool broker_keeps_refusing(Broker *broker, Delivery delivery) {
  if (delivery != DELIVERY_REFUSED)
    broker->refused_at = 0;
  else if (!broker->refused_at)
    broker->refused_at = now_ms();
  return broker->refused_at && now_ms() - broker->refused_at > REFUSAL_MS;
}

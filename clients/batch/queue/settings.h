/* How to reach the broker. This header does not need libnats. */
#ifndef DECORUM_QUEUE_SETTINGS_H
#define DECORUM_QUEUE_SETTINGS_H

#include "clients/batch/task/flags.h"

typedef struct BrokerSettings {
  const char *url; /* several have commas between them */
  const char *queue;
  const char *credentials;
  const char *authority;
  const char *certificate;
  const char *key;
  uint64_t replicas;
} BrokerSettings;

#define USUAL_BROKER ((BrokerSettings){.queue = "decorum", .replicas = 1})

/* clang-format off */
#define BROKER_FLAGS(settings)                                                                     \
  {.help = "Across machines:"},                                                                    \
  {"--nats", "URL", "the broker: nats://HOST:PORT or tls://HOST:PORT, or several with commas",     \
   .text = &(settings)->url},                                                                      \
  {"--queue", "NAME", "one of several pools of nodes on a broker (decorum)",                       \
   .text = &(settings)->queue},                                                                    \
  {"--nats-creds", "FILE", "a NATS credentials file", .text = &(settings)->credentials},           \
  {"--nats-ca", "FILE", "require TLS, and trust this authority alone",                             \
   .text = &(settings)->authority},                                                                \
  {"--nats-cert", "FILE", "require TLS, and present this certificate",                             \
   .text = &(settings)->certificate},                                                              \
  {"--nats-key", "FILE", "its key, unless that is in the same file", .text = &(settings)->key},    \
  {"--replicas", "N", "copies in a cluster of the streams that it has to create (1)",              \
   .number = &(settings)->replicas, 1, 5}
/* clang-format on */

#endif

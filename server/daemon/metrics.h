/* The --metrics address: GET /metrics for Prometheus, and GET /healthz. It answers one request a
 * connection, and changes nothing. */
#ifndef DECORUM_SERVER_METRICS_H
#define DECORUM_SERVER_METRICS_H

#include "server/daemon/types.h"

void metrics_accept(uv_stream_t *listener, int status);
void metrics_keep_house(Daemon *daemon, uint64_t now);

/* Closes the listener too. */
void metrics_close_all(Daemon *daemon);

#endif

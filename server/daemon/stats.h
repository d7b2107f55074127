/* What the daemon counts, for server.stats and for Prometheus. */
#ifndef DECORUM_SERVER_STATS_H
#define DECORUM_SERVER_STATS_H

#include "server/daemon/types.h"

enum { DURATION_BUCKETS = 7 };

typedef struct Counters {
  uint64_t connections;
  uint64_t refused_tokens;
  uint64_t requests;
  uint64_t errors;
  uint64_t cancellations;
  uint64_t checks[3]; /* by DecorumStatus */
  uint64_t descriptor_shortages;
  uint64_t replays;
  uint64_t suspensions;
  uint64_t worker_starts;
  uint64_t worker_crashes;
  uint64_t worker_memouts;
  uint64_t worker_kills;
  DecorumCacheCounts cache;
  uint64_t cache_warnings;
  uint64_t request_time;
  uint64_t requests_within[DURATION_BUCKETS]; /* 0.1 ms, and each next bucket ten times as long */
} Counters;

void stats_count_request(Counters *counters, bool failed, uint64_t duration);
void stats_count_checks(Counters *counters, const uint64_t *statuses);

/* The member `tenant` is that of `asker` alone. */
void stats_write_json(const Account *asker, Buffer *json);
void stats_write_prometheus(Daemon *daemon, Buffer *text);

#endif

/* The daemon's command line. */
#ifndef DECORUM_SERVER_OPTIONS_H
#define DECORUM_SERVER_OPTIONS_H

#include "protocol/buffer.h"

#define MIB (UINT64_C(1) << 20)

enum { MAX_LISTENERS = 16, EXIT_USAGE = 2 };

typedef enum Role { ROLE_SERVE, ROLE_ENSURE, ROLE_STOP } Role;

typedef struct Options {
  Role role;
  const char *listen[MAX_LISTENERS];
  size_t listen_count;
  const char *state_dir; /* each of these three may be NULL */
  const char *tokens;
  const char *metrics;
  const char *cache; /* NULL for a file in the state directory */
  bool no_cache;
  bool verbose;

  uint64_t jobs;
  uint64_t max_workers;
  uint64_t max_connections;
  uint64_t max_sessions;
  uint64_t max_queued;
  uint64_t max_values;
  uint64_t max_message; /* bytes, as are the next four */
  uint64_t max_reply;
  uint64_t max_journal;
  uint64_t max_journals;
  uint64_t max_unread;
  uint64_t max_memory;       /* megabytes, as are the next five */
  uint64_t max_memory_asked; /* a request may ask for this much, and get `max_memory` */
  uint64_t max_daemon_memory;
  uint64_t max_total_memory;
  uint64_t max_disk; /* zero until the disk is known */
  uint64_t max_cache;
  uint64_t max_width;
  uint64_t max_numeral;
  uint64_t max_expansion;
  uint64_t max_time; /* milliseconds, as are the rest */
  uint64_t message_time;
  uint64_t reply_time;
  uint64_t idle_time;
  uint64_t expire_time;
  uint64_t drain_time;
  uint64_t exit_time; /* zero for never */

  /* Of one tenant, in the units above. Each is zero unless it was given; see quota.h. */
  uint64_t max_tenant_connections;
  uint64_t max_tenant_sessions;
  uint64_t max_tenant_journals;
  uint64_t max_tenant_disk;
  uint64_t max_tenant_memory;
} Options;

/* False if the program should exit with `status`, having printed why. */
bool options_parse(Options *options, int count, char **arguments, int *status);

/* The members of `limits` in the result of server.hello. */
void options_write_limits(const Options *options, Buffer *json);

#endif

/* What each tenant uses, and all together. quota.h says how much it may.
 *
 * Whatever outlasts one step of the loop is counted. Its owner keeps the amount that it has been
 * counted for, and calls account_set when that changes. Memory is counted by what is allocated.
 */
#ifndef DECORUM_SERVER_ACCOUNT_H
#define DECORUM_SERVER_ACCOUNT_H

#include "server/daemon/scheduler.h"
#include "server/daemon/turns.h"

typedef enum Resource {
  RESOURCE_CONNECTIONS,
  RESOURCE_SESSIONS,
  RESOURCE_WORKERS,
  RESOURCE_JOURNALS, /* bytes, as are the rest */
  RESOURCE_DISK,
  RESOURCE_KEPT,    /* the daemon's memory for sessions: journals, and what is known of checks */
  RESOURCE_TRAFFIC, /* the rest of its memory: connections, messages, requests and replies */
  RESOURCE_INPUT,   /* the part of the traffic that is not yet a whole message */
  RESOURCE_UNREAD,  /* the part that waits for clients to read it */
  RESOURCE_SOLVERS, /* the memory of workers, when they were last measured */
  RESOURCE_COUNT,
} Resource;

/* How often one limit has been reached. */
typedef struct Tally {
  const char *flag;
  uint64_t count;
  uint64_t quiet_until; /* no line is logged before this */
} Tally;

struct Account {
  Daemon *daemon;
  Tenant tenant;
  Link in_all;
  uint64_t used[RESOURCE_COUNT];
  Buffer tallies; /* of Tally */
  List durable;   /* sessions */
  Group group;
  Agenda agenda;
  unsigned parsing; /* its messages that other threads have */
};

typedef struct Accounts {
  List all;          /* each lasts as long as the daemon */
  Account strangers; /* for connections that have no tenant yet, and workers that have none */
  uint64_t used[RESOURCE_COUNT];
  uint64_t refusals;
  uint64_t most_held; /* since freed memory was last returned to the system */
} Accounts;

/* A limit that has been reached. Both texts are constants. */
typedef struct Refusal {
  const char *cause;
  const char *flag;
} Refusal;

void accounts_start(Daemon *daemon);
void accounts_free(Daemon *daemon);
Account *account_of(Daemon *daemon, const Tenant *tenant);

/* Replaces the amount `*counted` by `amount`, there and in the account. */
void account_set(Account *account, Resource resource, uint64_t *counted, uint64_t amount);
void account_add_one(Account *account, Resource resource);
void account_remove_one(Account *account, Resource resource);

/* The daemon's own memory, of an account's `used` or of the total. */
static inline uint64_t held_in(const uint64_t *used) {
  return used[RESOURCE_KEPT] + used[RESOURCE_TRAFFIC];
}

/* Counts it, and logs it once a second at most for each tenant and limit. */
void account_note_refusal(Account *account, const char *flag);

/* Returns freed memory to the system, once there is much of it. */
void accounts_trim_heap(Daemon *daemon);

#endif

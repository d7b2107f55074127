/* How much a tenant may use.
 *
 * Each resource has a limit for the daemon and one for a tenant. Where the tenant's is not given
 * and there are several tenants, each may have half of what the others leave. So however many are
 * greedy, some is left for the next. This is the dynamic threshold of shared-memory switches.
 *
 * Sessions may keep three quarters of the daemon's memory, and traffic can always have the other
 * quarter. So a tenant whose sessions are full, or were stored under higher limits, can use them.
 */
#ifndef DECORUM_SERVER_QUOTA_H
#define DECORUM_SERVER_QUOTA_H

#include "server/daemon/account.h"
#include "server/daemon/options.h"

/* A connection may always have one request that needs no more than this, so that a tenant without
 * room can still close its sessions. */
enum { QUOTA_SMALL_BYTES = 8 * 1024 };

/* NULL if the tenant may have `more`. The resource is one of connections, sessions, journals, disk,
 * kept memory and traffic. */
const Refusal *quota_refusal(const Account *account, Resource resource, uint64_t more);

/* The limits as they are for a tenant while no other uses anything. */
Options quota_limits(const Daemon *daemon);

/* Solvers are not refused memory, but lose it. This is the tenant that must give up a worker, and
 * the reason, or NULL. */
Account *quota_overdrawn(Daemon *daemon, const Refusal **refusal);

#endif

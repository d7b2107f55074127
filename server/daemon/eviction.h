/* Which worker goes when workers or memory run short. It is always one of the tenant that has most,
 * so a greedy tenant does not cost a modest one its solvers. */
#ifndef DECORUM_SERVER_EVICTION_H
#define DECORUM_SERVER_EVICTION_H

#include "server/daemon/types.h"

/* For a full pool: a worker without a job, or NULL. */
Worker *eviction_choose(Daemon *daemon);

/* How many resting workers belong to tenants that have no job waiting for its turn. Suspended jobs
 * should leave room for these. */
size_t eviction_protected(Daemon *daemon);

/* Measures the workers, and kills some until every limit on memory holds. Idle ones go first, which
 * costs only a rebuild. The job of a busy one runs out of memory. */
void eviction_keep_house(Daemon *daemon, uint64_t now);

#endif

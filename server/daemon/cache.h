/* The daemon's side of the cache: which file a tenant has, and what its workers say of it. Only
 * they open it while the daemon serves. */
#ifndef DECORUM_SERVER_CACHE_H
#define DECORUM_SERVER_CACHE_H

#include "server/daemon/types.h"

/* Appends nothing if there is no cache. */
void cache_write_path(const Daemon *daemon, const Tenant *tenant, Buffer *path);

/* Takes the counts and the warning. */
void cache_hear(Daemon *daemon, const Report *report);

/* The member `cache` of server.stats, and the same for Prometheus. */
void cache_write_json(const Daemon *daemon, Buffer *json);
void cache_write_metrics(const Daemon *daemon, Buffer *text);

/* Once the workers have gone: leaves all of --cache FILE in that one file. */
void cache_settle(const Daemon *daemon);

#endif

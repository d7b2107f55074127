/* The tenant's cache. A worker serves one tenant all its life, and so has one file. */
#include "server/worker/worker.h"

#include "server/wire/folders.h"

static void keep_warning(void *context, const char *message) {
  Worker *worker = context;
  buffer_assign(&worker->warning, span_of(message));
}

void cache_attach(Worker *worker, const Order *order) {
  if (!worker->cache && order->cache.size) {
    folders_make_for(order->cache);
    worker->cache = decorum_cache_open(&(DecorumCacheSettings){
        .path = order->cache.data,
        .max_bytes = order->fields.cache_mb << 20,
        .context = worker,
        .warn = keep_warning,
    });
  }
  decorum_set_cache(worker->decorum, worker->cache);
}

void cache_empty(Worker *worker) {
  if (worker->cache && !decorum_cache_clear(worker->cache))
    report_failure(worker, RPC_INTERNAL_ERROR, "the cache could not be cleared; see the log");
}

static void hold_termination(int how) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigprocmask(how, &signals, NULL);
}

void cache_answer_and_store(Worker *worker) {
  const bool storing = decorum_cache_promise(worker->cache);
  if (storing)
    hold_termination(SIG_BLOCK);
  report_end(worker);
  decorum_cache_flush(worker->cache);
  if (storing)
    hold_termination(SIG_UNBLOCK);
}

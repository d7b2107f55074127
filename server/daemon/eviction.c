#include "server/daemon/eviction.h"

#include "server/daemon/daemon.h"
#include "server/daemon/job.h"
#include "server/daemon/process.h"
#include "server/daemon/quota.h"
#include "server/daemon/worker.h"

/* A worker that has been idle for this long has finished its cache writes, and keeps its size. */
#define SETTLING_TIME (2 * SECOND)

static uint64_t workers_of_tenant(const Worker *worker) {
  return worker->account->used[RESOURCE_WORKERS];
}

Worker *eviction_choose(Daemon *daemon) {
  Pool *pool = &daemon->pool;
  Worker *chosen = NULL;
  list_each (worker, pool->free.count ? pool->free : pool->resting, Worker, link)
    if (!chosen || workers_of_tenant(worker) > workers_of_tenant(chosen))
      chosen = worker;
  return chosen;
}

size_t eviction_protected(Daemon *daemon) {
  size_t count = 0;
  list_each (worker, daemon->pool.resting, Worker, link)
    count += !worker->account->group.suspended && !worker->account->group.parked;
  return count;
}

static void measure(List *workers, uint64_t now) {
  list_each (worker, *workers, Worker, link)
    if (!worker->exited && (worker->job || worker->idle_since + SETTLING_TIME > now))
      account_set(worker->account, RESOURCE_SOLVERS, &worker->counted_memory,
                  process_memory(worker->pid));
}

static Worker *largest_of(List *workers, const Account *account) {
  Worker *largest = NULL;
  list_each (worker, *workers, Worker, link)
    if (worker->account == account &&
        worker->counted_memory > (largest ? largest->counted_memory : 0))
      largest = worker;
  return largest;
}

void eviction_keep_house(Daemon *daemon, uint64_t now) {
  List *lists[] = {&daemon->pool.free, &daemon->pool.resting, &daemon->pool.busy};
  enum { LIST_COUNT = sizeof lists / sizeof *lists };
  for (size_t i = 0; i < LIST_COUNT; i++)
    measure(lists[i], now);
  const Refusal *refusal = NULL;
  for (Account *account; (account = quota_overdrawn(daemon, &refusal));) {
    Worker *worker = NULL;
    for (size_t i = 0; i < LIST_COUNT && !worker; i++)
      worker = largest_of(lists[i], account);
    if (!worker)
      return;
    Job *job = worker->job;
    account_note_refusal(account, refusal->flag);
    daemon->counters.worker_memouts += job != NULL;
    pool_kill(worker);
    if (job)
      job_lose_worker(job, MISHAP_MEMOUT, refusal);
  }
}

#include "server/daemon/scheduler.h"

#include "server/daemon/daemon.h"
#include "server/daemon/job.h"
#include "server/daemon/request.h"

#define LONG_JOB (5 * MILLISECOND)
#define SLICE (20 * MILLISECOND)
#define HEAD_START (10 * MILLISECOND)

/* While no job waits, the clock only watches over deadlines. A timer that is due before the
 * kernel's own next tick makes every sleep of the loop dearer. */
enum { TICK_MS = 4, CALM_TICK_MS = 16 };

static Job *first_job(const List *queue) {
  return LIST_FIRST(*queue, Job, turn.in_queue);
}

static bool is_running(const Scheduler *scheduler, const Job *job) {
  return job->turn.in_queue.list == &scheduler->running;
}

static bool is_suspended(const Job *job) {
  return job->turn.in_queue.list == &job->turn.share->suspended;
}

/* The credit is more than long jobs can drift apart in taking turns, so a newcomer goes first. */
static void limit_credit(const Daemon *daemon, Share *share) {
  const uint64_t credit = 4 * SLICE * (daemon->options.jobs + 1);
  if (share->served + credit < daemon->scheduler.most_served)
    share->served = daemon->scheduler.most_served - credit;
}

static void charge(Daemon *daemon, Job *job, uint64_t now) {
  Turn *turn = &job->turn;
  limit_credit(daemon, turn->share);
  turn->ran += now - turn->charged_at;
  turn->share->served += now - turn->charged_at;
  turn->charged_at = now;
  if (turn->share->served > daemon->scheduler.most_served)
    daemon->scheduler.most_served = turn->share->served;
}

static Job *next_of(const Scheduler *scheduler, const Share *share) {
  if (share->fresh.count && !share->stalled)
    return first_job(&share->fresh);
  if (share->parked.count && !share->stalled && scheduler->unparking)
    return first_job(&share->parked);
  return first_job(&share->suspended);
}

/* Returns the share's next job, if it has one that could run. */
static Job *rank_anew(Scheduler *scheduler, Share *share) {
  Job *job = next_of(scheduler, share);
  if (job)
    ranking_set(&scheduler->ranking, &share->rank,
                share->served + (job->request->session->worker ? 0 : HEAD_START));
  else
    ranking_remove(&scheduler->ranking, &share->rank);
  return job;
}

void scheduler_reconsider(Daemon *daemon, Share *share) {
  rank_anew(&daemon->scheduler, share);
  daemon->scheduler.awake = true;
}

static void dequeue(Daemon *daemon, Job *job) {
  Scheduler *scheduler = &daemon->scheduler;
  if (is_running(scheduler, job))
    charge(daemon, job, wire_now());
  scheduler->suspended -= is_suspended(job);
  scheduler->parked -= job->turn.in_queue.list == &job->turn.share->parked;
  list_remove(&job->turn.in_queue);
  scheduler_reconsider(daemon, job->turn.share);
}

static void run(Daemon *daemon, Job *job) {
  const bool was_suspended = is_suspended(job);
  dequeue(daemon, job);
  job->turn.resumed_at = job->turn.charged_at = wire_now();
  list_append(&daemon->scheduler.running, &job->turn.in_queue);
  if (was_suspended)
    pool_resume(job->worker);
  else
    job_launch(job);
}

static void suspend(Daemon *daemon, Job *job) {
  dequeue(daemon, job);
  list_append(&job->turn.share->suspended, &job->turn.in_queue);
  daemon->scheduler.suspended++;
  daemon->counters.suspensions++;
  pool_suspend(job->worker);
  scheduler_reconsider(daemon, job->turn.share);
}

/* How many workers suspended jobs may hold. */
static size_t suspension_room(const Daemon *daemon) {
  return daemon->options.max_workers - daemon->options.jobs;
}

static void park_one(Daemon *daemon) {
  Job *chosen = NULL;
  list_each (share, daemon->scheduler.active, Share, in_active) {
    list_each (job, share->suspended, Job, turn.in_queue) {
      const size_t most = chosen ? chosen->turn.share->suspended.count : 0;
      if (!chosen || share->suspended.count > most ||
          (share->suspended.count == most && job->turn.ran < chosen->turn.ran))
        chosen = job;
    }
  }
  if (!chosen)
    return;
  dequeue(daemon, chosen);
  list_append(&chosen->turn.share->parked, &chosen->turn.in_queue);
  daemon->scheduler.parked++;
  job_park(chosen);
  scheduler_reconsider(daemon, chosen->turn.share);
}

static Job *most_deserving(Daemon *daemon) {
  Scheduler *scheduler = &daemon->scheduler;
  const bool was_unparking = scheduler->unparking;
  scheduler->unparking = scheduler->suspended + scheduler->running.count < suspension_room(daemon);
  if (scheduler->parked && scheduler->unparking != was_unparking)
    list_each (share, scheduler->active, Share, in_active)
      rank_anew(scheduler, share);
  for (Rank *first; (first = ranking_first(&scheduler->ranking));) {
    Share *share = (Share *)((char *)first - offsetof(Share, rank));
    Job *job = rank_anew(scheduler, share);
    if (job && ranking_first(&scheduler->ranking) == first)
      return job;
  }
  return NULL;
}

/* The running job that should make way for `waiting`, if any. */
static Job *choose_victim(Daemon *daemon, const Job *waiting) {
  const Share *share = waiting->turn.share;
  const bool is_fresh = waiting->turn.in_queue.list == &share->fresh;
  const uint64_t now = wire_now();
  Job *chosen = NULL;
  list_each (job, daemon->scheduler.running, Job, turn.in_queue) {
    const Turn *turn = &job->turn;
    charge(daemon, job, now);
    if (turn->urgent || turn->ran < LONG_JOB || !pool_is_ready(job->worker) ||
        turn->share->served < share->served || (!is_fresh && now - turn->resumed_at < SLICE))
      continue;
    if (!chosen || turn->share->served > chosen->turn.share->served)
      chosen = job;
  }
  return chosen;
}

static void tick(uv_timer_t *clock);

static void tick_within(Scheduler *scheduler, uint64_t milliseconds) {
  uv_timer_t *clock = &scheduler->clock;
  if (!uv_is_active((uv_handle_t *)clock) || uv_timer_get_due_in(clock) > milliseconds)
    uv_timer_start(clock, tick, milliseconds, 0);
}

static void watch_by(Scheduler *scheduler, uint64_t time) {
  if (time < scheduler->watch_at)
    scheduler->watch_at = time;
}

bool scheduler_settle(Daemon *daemon) {
  Scheduler *scheduler = &daemon->scheduler;
  if (!scheduler->awake)
    return false;
  scheduler->awake = false;
  Job *job = most_deserving(daemon);
  if (!job)
    return false;
  if (scheduler->running.count >= daemon->options.jobs) {
    tick_within(scheduler, TICK_MS);
    Job *victim = choose_victim(daemon, job);
    if (!victim)
      return false;
    suspend(daemon, victim);
    if (scheduler->running.count >= daemon->options.jobs)
      return true;
  }
  if (!is_suspended(job) && scheduler->suspended > suspension_room(daemon))
    park_one(daemon);
  run(daemon, job);
  return true;
}

static void watch_jobs(Scheduler *scheduler, uint64_t now) {
  scheduler->watch_at = UINT64_MAX;
  list_each (job, scheduler->all, Job, turn.in_all) {
    if (job->turn.urgent)
      tick_within(scheduler, TICK_MS);
    const bool pressing = job->turn.urgent || job->kill_at || job->check_deadline;
    watch_by(scheduler, pressing ? now : job->deadline);
    job_watch(job, now);
  }
}

static void tick(uv_timer_t *clock) {
  Daemon *daemon = DAEMON_OF(clock);
  Scheduler *scheduler = &daemon->scheduler;
  if (scheduler->all.count)
    tick_within(scheduler, CALM_TICK_MS);
  const uint64_t now = wire_now();
  list_each (job, scheduler->running, Job, turn.in_queue)
    charge(daemon, job, now);
  if (now >= scheduler->watch_at)
    watch_jobs(scheduler, now);
  scheduler->awake = true;
}

void scheduler_add(Daemon *daemon, Share *share, Job *job) {
  Scheduler *scheduler = &daemon->scheduler;
  job->turn.share = share;
  list_append(&scheduler->all, &job->turn.in_all);
  list_append(&share->fresh, &job->turn.in_queue);
  if (!share->jobs++) {
    list_append(&scheduler->active, &share->in_active);
    limit_credit(daemon, share);
  }
  watch_by(scheduler, job->deadline);
  tick_within(scheduler, CALM_TICK_MS);
  scheduler_reconsider(daemon, share);
}

void scheduler_remove(Daemon *daemon, Job *job) {
  dequeue(daemon, job);
  list_remove(&job->turn.in_all);
  if (!--job->turn.share->jobs)
    list_remove(&job->turn.share->in_active);
}

void scheduler_restart(Daemon *daemon, Job *job) {
  dequeue(daemon, job);
  job->turn.urgent = false;
  job->turn.ran = 0;
  list_prepend(&job->turn.share->fresh, &job->turn.in_queue);
  scheduler_reconsider(daemon, job->turn.share);
}

void scheduler_hurry(Daemon *daemon, Job *job) {
  scheduler_watch(daemon);
  if (job->turn.urgent)
    return;
  if (is_suspended(job))
    run(daemon, job);
  else if (!is_running(&daemon->scheduler, job))
    scheduler_restart(daemon, job);
  job->turn.urgent = true;
}

void scheduler_watch(Daemon *daemon) {
  daemon->scheduler.watch_at = 0;
}

void scheduler_start(Daemon *daemon) {
  uv_timer_init(&daemon->loop, &daemon->scheduler.clock);
}

void scheduler_close(Daemon *daemon) {
  uv_close((uv_handle_t *)&daemon->scheduler.clock, NULL);
  ranking_free(&daemon->scheduler.ranking);
}

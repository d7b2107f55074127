#include "server/daemon/scheduler.h"

#include "server/daemon/daemon.h"
#include "server/daemon/eviction.h"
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
static void add_service(const Daemon *daemon, uint64_t *served, uint64_t *most, uint64_t time) {
  const uint64_t credit = 4 * SLICE * (daemon->options.jobs + 1);
  if (*served + credit < *most)
    *served = *most - credit;
  *served += time;
  if (*served > *most)
    *most = *served;
}

static void serve(Daemon *daemon, Share *share, uint64_t time) {
  add_service(daemon, &share->served, &share->group->most_served, time);
  add_service(daemon, &share->group->served, &daemon->scheduler.most_served, time);
}

static void charge(Daemon *daemon, Job *job, uint64_t now) {
  Turn *turn = &job->turn;
  const uint64_t time = now - turn->charged_at;
  turn->ran += time;
  turn->ran_in_all += time;
  turn->share->group->ran += time;
  turn->charged_at = now;
  serve(daemon, turn->share, time);
}

uint64_t scheduler_time_run(Daemon *daemon, Job *job) {
  if (is_running(&daemon->scheduler, job))
    charge(daemon, job, wire_now());
  return job->turn.ran_in_all;
}

static Job *next_of(const Scheduler *scheduler, const Share *share) {
  if (share->fresh.count && !share->stalled)
    return first_job(&share->fresh);
  if (share->parked.count && !share->stalled && scheduler->unparking)
    return first_job(&share->parked);
  return first_job(&share->suspended);
}

static uint64_t handicap(const Job *job) {
  return job->request->session->worker ? 0 : HEAD_START;
}

/* Returns the share's next job, if it has one that could run. */
static Job *rank_share(const Scheduler *scheduler, Share *share) {
  Job *job = next_of(scheduler, share);
  if (job)
    ranking_set(&share->group->ranking, &share->rank, share->served + handicap(job));
  else
    ranking_remove(&share->group->ranking, &share->rank);
  return job;
}

static Job *next_of_group(const Scheduler *scheduler, Group *group) {
  for (Rank *first; (first = ranking_first(&group->ranking));) {
    Job *job = rank_share(scheduler, RANKED_ITEM(first, Share, rank));
    if (job && ranking_first(&group->ranking) == first)
      return job;
  }
  return NULL;
}

static Job *rank_group(Scheduler *scheduler, Group *group) {
  Job *job = next_of_group(scheduler, group);
  if (job)
    ranking_set(&scheduler->ranking, &group->rank, group->served + handicap(job));
  else
    ranking_remove(&scheduler->ranking, &group->rank);
  return job;
}

static void rank_anew(Scheduler *scheduler, Share *share) {
  rank_share(scheduler, share);
  rank_group(scheduler, share->group);
}

void scheduler_reconsider(Daemon *daemon, Share *share) {
  if (share->jobs)
    rank_anew(&daemon->scheduler, share);
  daemon->scheduler.awake = true;
}

static void dequeue(Daemon *daemon, Job *job) {
  Scheduler *scheduler = &daemon->scheduler;
  Share *share = job->turn.share;
  if (is_running(scheduler, job))
    charge(daemon, job, wire_now());
  const bool parked = job->turn.in_queue.list == &share->parked;
  scheduler->suspended -= is_suspended(job);
  share->group->suspended -= is_suspended(job);
  scheduler->parked -= parked;
  share->group->parked -= parked;
  list_remove(&job->turn.in_queue);
  scheduler_reconsider(daemon, share);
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
  job->turn.share->group->suspended++;
  daemon->counters.suspensions++;
  pool_suspend(job->worker);
  scheduler_reconsider(daemon, job->turn.share);
}

/* How many workers suspended jobs may hold. */
static size_t suspension_room(Daemon *daemon) {
  const size_t room = daemon->options.max_workers - daemon->options.jobs;
  if (!daemon->scheduler.suspended && !daemon->scheduler.parked)
    return room;
  const size_t protected = eviction_protected(daemon);
  const size_t most = (room - 1) / 2;
  return room - (protected < most ? protected : most);
}

static bool parks_before(const Job *job, const Job *other) {
  const Share *a = job->turn.share;
  const Share *b = other->turn.share;
  if (a->group->suspended != b->group->suspended)
    return a->group->suspended > b->group->suspended;
  if (a->suspended.count != b->suspended.count)
    return a->suspended.count > b->suspended.count;
  return job->turn.ran < other->turn.ran;
}

static void park_one(Daemon *daemon) {
  Job *chosen = NULL;
  list_each (share, daemon->scheduler.active, Share, in_active)
    list_each (job, share->suspended, Job, turn.in_queue)
      if (!chosen || parks_before(job, chosen))
        chosen = job;
  if (!chosen)
    return;
  dequeue(daemon, chosen);
  list_append(&chosen->turn.share->parked, &chosen->turn.in_queue);
  daemon->scheduler.parked++;
  chosen->turn.share->group->parked++;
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
    Job *job = rank_group(scheduler, RANKED_ITEM(first, Group, rank));
    if (job && ranking_first(&scheduler->ranking) == first)
      return job;
  }
  return NULL;
}

static bool has_had_less(const Share *a, const Share *b) {
  return a->group == b->group ? a->served < b->served : a->group->served < b->group->served;
}

/* The running job that should make way for `waiting`, if any. */
static Job *choose_victim(Daemon *daemon, const Job *waiting) {
  const Share *share = waiting->turn.share;
  const bool is_fresh = waiting->turn.in_queue.list == &share->fresh;
  const uint64_t now = wire_now();
  list_each (job, daemon->scheduler.running, Job, turn.in_queue)
    charge(daemon, job, now);
  Job *chosen = NULL;
  list_each (job, daemon->scheduler.running, Job, turn.in_queue) {
    const Turn *turn = &job->turn;
    if (turn->urgent || turn->ran < LONG_JOB || !pool_is_ready(job->worker) ||
        has_had_less(turn->share, share) || (!is_fresh && now - turn->resumed_at < SLICE))
      continue;
    if (!chosen || has_had_less(chosen->turn.share, turn->share))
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

/* A job that is not to be woken again sets no new alarm. */
static void ring_alarms(Scheduler *scheduler, uint64_t now) {
  Rank *first = NULL;
  while ((first = ranking_first(&scheduler->alarms)) && first->key <= now) {
    ranking_remove(&scheduler->alarms, first);
    job_watch(RANKED_ITEM(first, Job, turn.alarm), now);
  }
  if (first && first->key < now + CALM_TICK_MS * MILLISECOND)
    tick_within(scheduler, TICK_MS);
}

static void tick(uv_timer_t *clock) {
  Daemon *daemon = DAEMON_OF(clock);
  Scheduler *scheduler = &daemon->scheduler;
  if (scheduler->jobs)
    tick_within(scheduler, CALM_TICK_MS);
  const uint64_t now = wire_now();
  list_each (job, scheduler->running, Job, turn.in_queue)
    charge(daemon, job, now);
  ring_alarms(scheduler, now);
  scheduler->awake = true;
}

void scheduler_add(Daemon *daemon, Group *group, Share *share, Job *job) {
  Scheduler *scheduler = &daemon->scheduler;
  job->turn.share = share;
  share->group = group;
  scheduler->jobs++;
  list_append(&share->fresh, &job->turn.in_queue);
  if (!share->jobs++) {
    list_append(&scheduler->active, &share->in_active);
    serve(daemon, share, 0);
  }
  scheduler_watch(daemon, job);
  tick_within(scheduler, CALM_TICK_MS);
  scheduler_reconsider(daemon, share);
}

void scheduler_remove(Daemon *daemon, Job *job) {
  dequeue(daemon, job);
  ranking_remove(&daemon->scheduler.alarms, &job->turn.alarm);
  daemon->scheduler.jobs--;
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
  if (job->turn.urgent)
    return;
  if (is_suspended(job))
    run(daemon, job);
  else if (!is_running(&daemon->scheduler, job))
    scheduler_restart(daemon, job);
  job->turn.urgent = true;
}

void scheduler_watch(Daemon *daemon, Job *job) {
  ranking_set(&daemon->scheduler.alarms, &job->turn.alarm, job_next_deadline(job));
}

void scheduler_start(Daemon *daemon) {
  uv_timer_init(&daemon->loop, &daemon->scheduler.clock);
}

void scheduler_close(Daemon *daemon) {
  uv_close((uv_handle_t *)&daemon->scheduler.clock, NULL);
  ranking_free(&daemon->scheduler.ranking);
  ranking_free(&daemon->scheduler.alarms);
}

/* Solves the files in one daemon, with a thread and a connection for each job. */
#include "clients/batch/run.h"

#include "clients/batch/task/line.h"
#include "clients/batch/task/private_daemon.h"
#include "clients/batch/task/system.h"

#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_ATTEMPTS = 3, RECONNECT_MS = 5000, RETRY_MS = 100, TICK_MS = 50, MAX_LANES = 1024 };

typedef struct Crew {
  Run *run;
  PrivateDaemon *daemon; /* or NULL */
  atomic_size_t next_file;
  sem_t ended; /* counts the lanes that have nothing more to do */
} Crew;

typedef struct Lane {
  Crew *crew;
  Line line;
  pthread_t thread;
} Lane;

/* NULL if the run ends without one. */
static cJSON *find_answer(Lane *lane, const Script *script) {
  Run *run = lane->crew->run;
  Line *line = &lane->line;
  for (unsigned attempt = 1; line_connect(line, RECONNECT_MS); attempt++) {
    cJSON *answer = line_run(line, script, &run->options->task);
    if (answer || line->cut)
      return answer;
    if (attempt == MAX_ATTEMPTS)
      return answer_of_error(buffer_string(&line->fault), (Position){0});
    pause_ms(RETRY_MS * attempt);
  }
  if (!line->cut)
    run_abandon(run, buffer_string(&line->fault));
  return NULL;
}

static void *work(void *context) {
  Lane *lane = context;
  Run *run = lane->crew->run;
  while (!run_is_cut_short(run)) {
    const size_t index = lane->crew->next_file++;
    if (index >= run->files.count)
      break;
    Script script;
    if (!run_load(run, index, &script))
      continue;
    cJSON *answer = find_answer(lane, &script);
    if (answer)
      run_record(run, index, &script, answer);
    script_free(&script);
  }
  sem_post(&lane->crew->ended);
  return NULL;
}

static bool lane_ends_soon(Crew *crew) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += TICK_MS * 1000000L;
  until.tv_sec += until.tv_nsec / 1000000000L;
  until.tv_nsec %= 1000000000L;
  return sem_timedwait(&crew->ended, &until) == 0;
}

static void supervise(Crew *crew, size_t working) {
  while (working && !run_is_cut_short(crew->run)) {
    run_show_progress(crew->run);
    if (crew->daemon && !private_daemon_tend(crew->daemon))
      run_abandon(crew->run, "there is no daemon to solve the rest");
    working -= lane_ends_soon(crew);
  }
}

/* Zero if the daemon cannot be reached. */
static size_t count_lanes(Run *run, Line *first) {
  if (!line_connect(first, 0)) {
    run_abandon(run, buffer_string(&first->fault));
    return 0;
  }
  const uint64_t offered = client_limit(&first->client, "jobs");
  const uint64_t usual = offered <= MAX_LANES ? offered : core_count();
  const uint64_t jobs = run->options->jobs ? run->options->jobs : usual;
  return jobs < run->files.count ? jobs : run->files.count;
}

static void solve_at(Run *run, const char *address, PrivateDaemon *daemon) {
  Line probe;
  line_init(&probe, address);
  const size_t count = count_lanes(run, &probe);
  line_free(&probe);
  if (!count)
    return;
  catch_signals(); /* not before, since nothing cuts the wait for a daemon that is silent */
  Crew crew = {.run = run, .daemon = daemon};
  sem_init(&crew.ended, 0, 0);
  Lane *lanes = allocate_zeroed(count * sizeof *lanes);
  size_t started = 0;
  for (; started < count; started++) {
    Lane *lane = &lanes[started];
    lane->crew = &crew;
    line_init(&lane->line, address);
    if (pthread_create(&lane->thread, NULL, work, lane) != 0) {
      run_abandon(run, "cannot start a thread; lower --jobs");
      break;
    }
  }
  supervise(&crew, started);
  for (size_t i = 0; i < started; i++)
    line_cut(&lanes[i].line);
  for (size_t i = 0; i < started; i++) {
    pthread_join(lanes[i].thread, NULL);
    line_free(&lanes[i].line);
  }
  free(lanes);
  sem_destroy(&crew.ended);
}

void solve_in_daemon(Run *run) {
  const Options *options = run->options;
  if (!options->cache && !options->no_cache) {
    solve_at(run, options->connect, NULL);
    return;
  }
  PrivateDaemon daemon = {.jobs = options->jobs ? options->jobs : core_count(),
                          .max_memory_mb = options->task.memory_mb,
                          .cache = options->cache,
                          .no_cache = options->no_cache,
                          .context = run,
                          .warn = run_warn};
  catch_signals();
  if (private_daemon_start(&daemon))
    solve_at(run, daemon.address.data, &daemon);
  else
    run->abandoned = true;
  private_daemon_stop(&daemon);
}

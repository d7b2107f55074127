/* decorum: the SMT-LIB command. */
#include "cache.h"
#include "connect.h"
#include "dialect.h"
#include "memory.h"
#include "totals.h"

#include "clients/common/process.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A millisecond or two of work. A shorter run is over before a better heap pays. */
enum { POLLS_OF_A_SHORT_RUN = 6 };

typedef struct Host {
  const Options *options;
  int input;
  DecorumCache *cache; /* or NULL */
  uint64_t polls;
  Totals totals;
  bool unflushed;
  bool failed; /* to read or to write */
} Host;

static void complain(Host *host, const char *action, const char *name) {
  const char *cause = strerror(errno);
  (void)fprintf(stderr, "decorum: cannot %s ", action);
  for (; *name; name++)
    (void)fputc((unsigned char)*name < ' ' || *name == '\x7f' ? '?' : *name, stderr);
  (void)fprintf(stderr, ": %s\n", cause);
  host->failed = true;
}

/* Output waits only while more is coming quickly: never over a read or a long check. */
static void flush_output(Host *host) {
  if (host->unflushed && (fflush(stdout) || ferror(stdout)) && !host->failed)
    complain(host, "write to", "standard output");
  host->unflushed = false;
}

static void write_output(void *context, const char *text, size_t length) {
  Host *host = context;
  (void)fwrite(text, 1, length, stdout);
  host->unflushed = true;
}

static size_t read_input(void *context, char *buffer, size_t capacity) {
  Host *host = context;
  flush_output(host);
  if (host->cache && !poll(&(struct pollfd){.fd = host->input, .events = POLLIN}, 1, 0))
    cache_library.flush(host->cache);
  while (!host->failed) {
    const ssize_t count = read(host->input, buffer, capacity);
    if (count >= 0)
      return (size_t)count;
    if (errno != EINTR)
      complain(host, "read", host->options->file ? host->options->file : "standard input");
  }
  return 0;
}

static DecorumReason poll_host(void *context) {
  Host *host = context;
  flush_output(host);
  if (host->failed)
    return DECORUM_REASON_CANCELLED;
  if (++host->polls == POLLS_OF_A_SHORT_RUN)
    memory_prepare_heap();
  const uint64_t limit = host->options->memory_mb;
  return limit && memory_is_over(limit) ? DECORUM_REASON_MEMOUT : DECORUM_REASON_NONE;
}

static void print_stats(Host *host, const DecorumCheck *check) {
  flush_output(host);
  (void)fprintf(stderr, "(:status %s :milliseconds %.3f", decorum_status_name(check->status),
                check->milliseconds);
  if (check->cached)
    (void)fputs(" :cached true", stderr);
  if (check->reason)
    (void)fprintf(stderr, " :reason %s", decorum_reason_name(check->reason));
  for (size_t i = 0; i < check->counter_count; i++)
    (void)fprintf(stderr, " :%s %" PRIu64, check->counters[i].name, check->counters[i].value);
  (void)fprintf(stderr, " :rlimit %" PRIu64 ")\n", check->rlimit);
}

static void note_check(void *context, const DecorumEvent *event) {
  Host *host = context;
  const DecorumCheck *check = event->check;
  if (event->effect != DECORUM_EFFECT_CHECK)
    return;
  if (host->options->stats)
    print_stats(host, check);
  if (check->profile) {
    flush_output(host);
    (void)fputs(check->profile, stderr);
  }
  host->totals.work += check->rlimit;
  host->totals.milliseconds += check->milliseconds;
  for (size_t i = 0; host->options->totals && i < check->counter_count; i++)
    totals_add_counter(&host->totals, check->counters[i].name, check->counters[i].value);
}

static void print_warning(void *context, const char *message) {
  flush_output(context);
  (void)fprintf(stderr, "decorum: warning: %s\n", message);
}

static void print_trace(void *context, const char *line) {
  flush_output(context);
  (void)fprintf(stderr, "%s\n", line);
}

static void open_cache(Host *host) {
  (void)signal(SIGXFSZ, SIG_IGN); /* a file that may not grow is only a full cache */
  DecorumCacheSettings settings = host->options->cache;
  settings.context = host;
  settings.warn = print_warning;
  host->cache = cache_library.open(&settings);
}

static int run_in_process(Host *host) {
  const Options *options = host->options;
  DecorumSettings settings = options->settings;
  settings.allow_files = true;
  settings.context = host;
  settings.poll = poll_host;
  settings.event = note_check;
  /* Freeing a large problem takes longer than solving a small one, so exit does it instead. */
  static Decorum *volatile decorum;
  decorum = decorum_new(&settings);
  decorum_set_budget(decorum, &options->budget);
  options_assign(options, decorum);
  for (size_t i = 0; i < options->traced_count; i++)
    decorum_trace(decorum, options->traced[i], print_trace, host);
  if (options->cache.path)
    open_cache(host);
  decorum_set_cache(decorum, host->cache);
  dialect_start_alarm(options);
  const DecorumScript script = {.read = read_input,
                                .write = write_output,
                                .context = host,
                                .name = options->file,
                                .keep_going = true};
  const DecorumResult result = decorum_run(decorum, &script);
#ifdef __SANITIZE_ADDRESS__
  decorum_free(decorum);
#endif
  if (options->totals)
    totals_print(&host->totals, options->dialect);
  totals_free(&host->totals);
  host->unflushed |= options->totals;
  flush_output(host);
  if (host->cache)
    cache_library.close(host->cache);
  if (host->failed)
    return EXIT_USAGE;
  return result == DECORUM_OK || result == DECORUM_INTERRUPTED ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char **arguments) {
  hold_standard_streams();
  static Options options;
  options = options_parse(count, arguments);
  Host host = {.options = &options, .input = STDIN_FILENO};
  if (options.cache.path && !cache_library.open) {
    become_program("decorum-cached", arguments, host.input);
    complain(&host, "run", "decorum-cached");
    return EXIT_USAGE;
  }
  if (options.file && (host.input = open(options.file, O_RDONLY | O_CLOEXEC)) < 0) {
    complain(&host, "open", options.file);
    return dialect_missing_file_status(&options);
  }
  if (!connect_is_wanted(&options))
    return run_in_process(&host);
  become_program("decorum-connect", arguments, host.input);
  complain(&host, "run", "decorum-connect");
  return EXIT_USAGE;
}

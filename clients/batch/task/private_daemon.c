#include "clients/batch/task/private_daemon.h"

#include "clients/common/client.h"
#include "clients/common/process.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MS = 60000, MAX_DIRECTORY_BYTES = 72, MAX_ARGUMENTS = 20 };

static bool fail(PrivateDaemon *daemon, const char *action, const char *cause) {
  Buffer message = {0};
  buffer_format(&message, "%s: %s", action, cause);
  daemon->warn(daemon->context, buffer_string(&message));
  buffer_free(&message);
  return false;
}

static void hear(PrivateDaemon *daemon, const char *line) {
  cJSON *entry = cJSON_Parse(line);
  const char *level = string_of(entry, "level");
  daemon->ready |= !strcmp(string_of(entry, "event"), "ready");
  const char *cause = member_of(entry, "cause") ? string_of(entry, "cause") : line;
  /* Each worker has its say about a bad cache, and the limit on connections is no matter here. */
  if (strcmp(level, "info") != 0 && strcmp(string_of(entry, "event"), "few-descriptors") != 0 &&
      !span_equal(span_of(cause), buffer_span(&daemon->last_warning))) {
    buffer_assign(&daemon->last_warning, span_of(cause));
    fail(daemon, "decorumd", cause);
  }
  cJSON_Delete(entry);
}

/* False once the log has ended, or has been silent for `wait_ms`. */
static bool read_log(PrivateDaemon *daemon, int wait_ms) {
  enum { STEP = 4096 };
  Buffer *unread = &daemon->unread;
  const int ready = poll(&(struct pollfd){.fd = daemon->log, .events = POLLIN}, 1, wait_ms);
  if (ready <= 0)
    return ready < 0 && errno == EINTR;
  const ssize_t count = read(daemon->log, buffer_reserve(unread, STEP), STEP);
  if (count <= 0)
    return false;
  unread->size += (size_t)count;
  for (char *end; (end = memchr(unread->data, '\n', unread->size));) {
    *end = '\0';
    hear(daemon, unread->data);
    buffer_drop_front(unread, (size_t)(end + 1 - unread->data));
  }
  return true;
}

/* In a group of its own, it is spared the terminal's interrupt and is stopped in good order. */
static void become_daemon(const char *const *arguments, int log, pid_t parent) {
  static const char failure[] = "it cannot be run; it must lie beside this program\n";
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == parent && setpgid(0, 0) == 0 &&
      dup2(nothing, STDIN_FILENO) >= 0 && dup2(nothing, STDOUT_FILENO) >= 0 &&
      dup2(log, STDERR_FILENO) >= 0)
    execvp(arguments[0], (char *const *)arguments);
  _exit(write(log, failure, sizeof failure - 1) < 0 ? 126 : 127);
}

static pid_t spawn(PrivateDaemon *daemon, int log) {
  const ProgramPath program = program_beside("decorumd");
  char jobs[32];
  char memory[48];
  snprintf(jobs, sizeof jobs, "--jobs=%" PRIu64, daemon->jobs);
  snprintf(memory, sizeof memory, "--max-memory=%" PRIu64, daemon->max_memory_mb);
  const char *arguments[MAX_ARGUMENTS] = {
      program.text,           "--listen", daemon->address.data, "--state-dir",
      daemon->directory.data, jobs,       "--drain-time=0",     "--max-message=1073741824"};
  const char **next = arguments;
  while (*next)
    next++;
  if (daemon->max_memory_mb)
    *next++ = memory;
  if (daemon->no_cache)
    *next++ = "--no-cache";
  if (daemon->cache) {
    *next++ = "--cache";
    *next = daemon->cache;
  }
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (!child)
    become_daemon(arguments, log, parent);
  return child;
}

static bool launch(PrivateDaemon *daemon) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return fail(daemon, "cannot start decorumd", strerror(errno));
  const pid_t child = spawn(daemon, ends[1]);
  const int error = errno;
  close(ends[1]);
  if (child < 0) {
    close(ends[0]);
    return fail(daemon, "cannot start decorumd", strerror(error));
  }
  daemon->pid = child;
  daemon->log = ends[0];
  daemon->ready = false;
  while (!daemon->ready && read_log(daemon, PATIENCE_MS))
    continue;
  return daemon->ready || fail(daemon, "decorumd", "it did not start");
}

bool private_daemon_start(PrivateDaemon *daemon) {
  /* The path of a socket has to be short. */
  const char *parent = getenv("TMPDIR");
  const bool fits = parent && parent[0] == '/' && strlen(parent) <= MAX_DIRECTORY_BYTES;
  buffer_format(&daemon->directory, "%s/decorum-XXXXXX", fits ? parent : "/tmp");
  buffer_string(&daemon->directory);
  if (!mkdtemp(daemon->directory.data)) {
    fail(daemon, "cannot make a temporary directory", strerror(errno));
    buffer_free(&daemon->directory);
    return false;
  }
  buffer_format(&daemon->address, "unix:%s/socket", daemon->directory.data);
  buffer_string(&daemon->address);
  return launch(daemon);
}

bool private_daemon_tend(PrivateDaemon *daemon) {
  if (!daemon->pid)
    return false;
  while (read_log(daemon, 0))
    continue;
  if (waitpid(daemon->pid, NULL, WNOHANG) == 0)
    return true;
  close(daemon->log);
  daemon->pid = 0;
  fail(daemon, "decorumd", "it died, and is started again");
  return launch(daemon);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status;
  (void)kind;
  (void)place;
  return remove(path);
}

void private_daemon_stop(PrivateDaemon *daemon) {
  enum { OPEN_DIRECTORIES = 4 };
  if (daemon->pid) {
    kill(daemon->pid, SIGTERM);
    while (read_log(daemon, PATIENCE_MS))
      continue;
    kill(daemon->pid, SIGKILL); /* the log ends with the daemon, so this only hits one that hangs */
    waitpid(daemon->pid, NULL, 0);
    close(daemon->log);
  }
  if (daemon->directory.size)
    nftw(daemon->directory.data, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
  buffer_free(&daemon->directory);
  buffer_free(&daemon->address);
  buffer_free(&daemon->unread);
  buffer_free(&daemon->last_warning);
}

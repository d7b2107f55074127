#include "server/daemon/launch.h"

#include "protocol/address.h"
#include "server/daemon/daemon.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MS = 60000, PAUSE_MS = 2, REPORT_DESCRIPTOR = 3 };

#define STARTED "+"

static int complain(const Options *options, const char *action, const char *cause) {
  fprintf(stderr, "decorumd: cannot %s a daemon at %s: %s\n", action, options->listen[0], cause);
  return EXIT_FAILURE;
}

static int open_beside_socket(const Options *options, const char *suffix, int flags) {
  Buffer path = {0};
  buffer_format(&path, "%s%s", options->listen[0] + strlen("unix:"), suffix);
  const int file = open(path.data, flags | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
  buffer_free(&path);
  return file;
}

static int take_lock(const Options *options, int patience_ms) {
  const int lock = open_beside_socket(options, ".lock", O_RDWR);
  for (int waited = 0; lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0; waited += PAUSE_MS) {
    if (errno != EWOULDBLOCK || waited >= patience_ms) {
      close(lock);
      return -1;
    }
    uv_sleep(PAUSE_MS);
  }
  return lock;
}

int launch_try_lock(const Options *options) {
  return take_lock(options, 0);
}

/* NULL, with the process that listens or zero, or why that cannot be told. */
static const char *find_daemon(const Options *options, pid_t *pid) {
  *pid = 0;
  Address address;
  const char *fault = address_parse(&address, options->listen[0]);
  if (fault)
    return fault;
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const struct timeval patience = {.tv_sec = PATIENCE_MS / 1000};
  struct ucred peer = {0};
  socklen_t size = sizeof peer;
  if (probe >= 0 && !setsockopt(probe, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) &&
      !connect(probe, (const struct sockaddr *)&address.local, sizeof address.local) &&
      !getsockopt(probe, SOL_SOCKET, SO_PEERCRED, &peer, &size))
    *pid = peer.pid ? peer.pid : -1; /* it is in another namespace */
  else if (errno != ENOENT && errno != ECONNREFUSED)
    fault = strerror(errno);
  if (probe >= 0)
    close(probe);
  return fault;
}

/* Whoever reads a pipe of the client's would otherwise wait for the daemon's end. */
static void close_inherited_descriptors(void) {
  DIR *directory = opendir("/proc/self/fd");
  if (!directory)
    return;
  for (const struct dirent *entry; (entry = readdir(directory));) {
    const int descriptor = (int)strtol(entry->d_name, NULL, 10);
    if (descriptor > REPORT_DESCRIPTOR && descriptor != dirfd(directory))
      close(descriptor);
  }
  closedir(directory);
}

/* The second fork leaves a process that is nobody's child to wait for, and leads no session. */
static void detach(int log, int report) {
  const pid_t child = setsid() < 0 ? -1 : fork();
  if (child)
    _exit(child < 0 ? EXIT_FAILURE : EXIT_SUCCESS);
  sigset_t none;
  sigemptyset(&none);
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (nothing < 0 || dup2(nothing, STDIN_FILENO) < 0 || dup2(nothing, STDOUT_FILENO) < 0 ||
      dup2(log, STDERR_FILENO) < 0 || dup2(report, REPORT_DESCRIPTOR) < 0 ||
      fcntl(REPORT_DESCRIPTOR, F_SETFD, FD_CLOEXEC) != 0 || chdir("/") != 0 ||
      sigprocmask(SIG_SETMASK, &none, NULL) != 0)
    _exit(EXIT_FAILURE);
  close_inherited_descriptors();
}

void launch_report(const Options *options, bool started, Span fault) {
  if (options->role != ROLE_ENSURE)
    return;
  const Span text = started ? span_of(STARTED) : fault;
  send(REPORT_DESCRIPTOR, text.data, text.size, MSG_NOSIGNAL);
  close(REPORT_DESCRIPTOR);
}

static int print_address(const Options *options) {
  return puts(options->listen[0]) >= 0 && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int await_report(const Options *options, int report) {
  char text[1024] = "";
  if (poll(&(struct pollfd){.fd = report, .events = POLLIN}, 1, PATIENCE_MS) != 1)
    return complain(options, "start", "it is not ready after a minute");
  if (read(report, text, sizeof text - 1) <= 0)
    return complain(options, "start", "it ended; its log lies beside the socket");
  return strcmp(text, STARTED) != 0 ? complain(options, "start", text) : print_address(options);
}

/* The lock and the other descriptors are left for this process's exit to close. */
int launch_ensure(Options *options) {
  if (take_lock(options, PATIENCE_MS) < 0)
    return complain(options, "start", errno == EWOULDBLOCK ? "its lock is held" : strerror(errno));
  pid_t running = 0;
  const char *fault = find_daemon(options, &running);
  if (fault)
    return complain(options, "reach", fault);
  if (running)
    return print_address(options);

  int ends[2];
  const int log = open_beside_socket(options, ".log", O_WRONLY | O_TRUNC | O_APPEND);
  const bool prepared = log >= 0 && !socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
  const pid_t child = prepared ? fork() : -1;
  if (child < 0)
    return complain(options, "start", strerror(errno));
  if (!child) {
    detach(log, ends[1]);
    return daemon_run(options);
  }
  close(ends[1]);
  waitpid(child, NULL, 0);
  return await_report(options, ends[0]);
}

/* A process that has ended has no program, even before it is reaped. */
static bool is_running(pid_t pid) {
  char path[32];
  char first;
  snprintf(path, sizeof path, "/proc/%d/exe", (int)pid);
  return readlink(path, &first, 1) >= 0 || errno != ENOENT;
}

static bool is_decorumd(pid_t pid) {
  char path[32];
  char name[32] = "";
  snprintf(path, sizeof path, "/proc/%d/comm", (int)pid);
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return false;
  const bool known = read(file, name, sizeof name - 1) > 0;
  close(file);
  return known && !strcmp(name, "decorumd\n");
}

int launch_stop(const Options *options) {
  pid_t pid = 0;
  const char *fault = find_daemon(options, &pid);
  if (fault || pid < 0)
    return complain(options, "stop", fault ? fault : "its process cannot be seen from here");
  if (pid && !is_decorumd(pid) && is_running(pid))
    return complain(options, "stop", "what listens there is not a decorumd");
  if (pid && kill(pid, SIGTERM) != 0 && errno != ESRCH)
    return complain(options, "stop", strerror(errno));
  for (int waited = 0; pid && is_running(pid); waited += PAUSE_MS) {
    if (waited >= PATIENCE_MS)
      return complain(options, "stop", "it is still running after a minute");
    uv_sleep(PAUSE_MS);
  }
  return EXIT_SUCCESS;
}

#include "server/daemon/process.h"

#include "server/wire/wire.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool arrange_descriptors(posix_spawn_file_actions_t *actions, int orders, int reports) {
  return !posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDWR, 0) &&
         !posix_spawn_file_actions_adddup2(actions, STDIN_FILENO, STDOUT_FILENO) &&
         !posix_spawn_file_actions_adddup2(actions, orders, WIRE_ORDERS) &&
         !posix_spawn_file_actions_adddup2(actions, reports, WIRE_REPORTS);
}

static bool reset_signals(posix_spawnattr_t *attributes) {
  sigset_t all;
  sigset_t none;
  sigfillset(&all);
  sigemptyset(&none);
  return !posix_spawnattr_setsigdefault(attributes, &all) &&
         !posix_spawnattr_setsigmask(attributes, &none) &&
         !posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
}

int process_start(pid_t *pid, int program, char *const *arguments, int orders, int reports) {
  /* Others were opened before these two, so neither is overwritten before it is used. */
  assert(program > WIRE_REPORTS && reports > WIRE_REPORTS);
  char file[32];
  snprintf(file, sizeof file, "/proc/self/fd/%d", program);
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  int error = ENOMEM;
  if (arrange_descriptors(&actions, orders, reports) && reset_signals(&attributes))
    error = posix_spawn(pid, file, &actions, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

/* The file starts with three counts of pages: all, resident, and resident but shared. */
uint64_t process_memory(pid_t pid) {
  char path[32];
  char text[128] = "";
  snprintf(path, sizeof path, "/proc/%d/statm", (int)pid);
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return 0;
  char *rest = read(file, text, sizeof text - 1) > 0 ? strchr(text, ' ') : NULL;
  close(file);
  if (!rest)
    return 0;
  const uint64_t resident = strtoull(rest, &rest, 10);
  const uint64_t shared = strtoull(rest, NULL, 10);
  return resident > shared ? (resident - shared) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}

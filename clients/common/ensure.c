#include "clients/common/ensure.h"

#include "clients/common/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

/* Zero, or an error number. */
static int spawn_decorumd(int output, pid_t *child) {
  char name[] = "decorumd";
  char flag[] = "--ensure";
  ProgramPath path = program_beside(name);
  char *arguments[] = {access(path.text, X_OK) == 0 ? path.text : name, flag, NULL};

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  const int error = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

static void read_to_end(int input, Buffer *text) {
  enum { STEP = 256 };
  for (ssize_t count; (count = read(input, buffer_reserve(text, STEP), STEP));) {
    if (count > 0)
      text->size += (size_t)count;
    else if (errno != EINTR)
      break;
  }
  while (text->size && text->data[text->size - 1] == '\n')
    text->size--;
}

/* What it prints tells how it went: a program that reaps its children may take the exit status. */
bool ensure_daemon(Buffer *said) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) {
    buffer_format(said, "cannot start a daemon: %s", strerror(errno));
    return false;
  }
  pid_t child = 0;
  const int error = spawn_decorumd(ends[1], &child);
  close(ends[1]);
  if (error) {
    buffer_format(said, "cannot run decorumd, beside this program or on PATH: %s", strerror(error));
  } else {
    read_to_end(ends[0], said);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
      continue;
  }
  close(ends[0]);
  if (!said->size)
    buffer_text(said, "decorumd --ensure ended without a word");
  return span_starts_with(buffer_span(said), span_of("unix:"));
}

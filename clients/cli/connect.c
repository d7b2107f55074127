#include "connect.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool connect_is_wanted(const Options *options) {
  const char *address = getenv("DECORUM_ADDR");
  return options->connect || (address && *address && !options->cache.path);
}

void become_program(const char *program, char **arguments, int input) {
  char path[PATH_MAX + NAME_MAX + 1] = "";
  char *slash = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
  memcpy(slash ? slash + 1 : path, program, strlen(program) + 1);
  if (dup2(input, STDIN_FILENO) == STDIN_FILENO)
    execvp(path, arguments);
}

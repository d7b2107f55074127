#include "connect.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool connect_is_wanted(const Options *options) {
  const char *address = getenv("DECORUM_ADDR");
  return options->connect || (address && *address && !options->cache.path);
}

void connect_exec(char **arguments, int input) {
  static const char program[] = "decorum-connect";
  char path[PATH_MAX + sizeof program] = "";
  char *slash = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
  memcpy(slash ? slash + 1 : path, program, sizeof program);
  if (dup2(input, STDIN_FILENO) == STDIN_FILENO)
    execvp(path, arguments);
}

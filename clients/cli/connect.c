#include "connect.h"

#include "clients/common/process.h"

#include <stdlib.h>
#include <unistd.h>

bool connect_is_wanted(const Options *options) {
  const char *address = getenv("DECORUM_ADDR");
  return options->connect || (address && *address && !options->cache.path);
}

void become_program(const char *program, char **arguments, int input) {
  const ProgramPath path = program_beside(program);
  if (dup2(input, STDIN_FILENO) == STDIN_FILENO)
    execvp(path.text, arguments);
}

#include "clients/common/process.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

ProgramPath program_beside(const char *program) {
  ProgramPath path = {""};
  char *slash =
      readlink("/proc/self/exe", path.text, PATH_MAX) > 0 ? strrchr(path.text, '/') : NULL;
  memcpy(slash ? slash + 1 : path.text, program, strlen(program) + 1);
  return path;
}

void hold_standard_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0)
      (void)open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

#include "clients/common/process.h"

#include <string.h>
#include <unistd.h>

ProgramPath program_beside(const char *program) {
  ProgramPath path = {""};
  char *slash =
      readlink("/proc/self/exe", path.text, PATH_MAX) > 0 ? strrchr(path.text, '/') : NULL;
  memcpy(slash ? slash + 1 : path.text, program, strlen(program) + 1);
  return path;
}

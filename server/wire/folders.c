#include "server/wire/folders.h"

#include <errno.h>
#include <sys/stat.h>

bool folders_make_for(Span path) {
  Buffer copy = {0};
  buffer_assign(&copy, path);
  buffer_string(&copy);
  int error = 0;
  for (char *slash = strchr(copy.data + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    error = mkdir(copy.data, 0700) == 0 || errno == EEXIST ? 0 : errno;
    *slash = '/';
  }
  buffer_free(&copy);
  errno = error;
  return !error;
}

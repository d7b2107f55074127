#include "cache/promise.h"

#include "util/memory.h"

#include <fcntl.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { NAP_NANOSECONDS = 250000, NAPS_FOR_ONE = 80, NAPS_FOR_ALL = 800 };

Promises promises_open(const char *path) {
  if (!path)
    return (Promises){.folder = -1};
  char *folder = memory_copy_string(path);
  char *slash = strrchr(folder, '/');
  if (slash)
    slash[1] = '\0';
  const int descriptor = open(slash ? folder : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  free(folder);
  return (Promises){.folder = descriptor};
}

void promises_close(Promises *promises) {
  if (promises->folder >= 0)
    close(promises->folder);
}

static struct flock lock_of(short type, const Key *key) {
  struct flock lock = {.l_type = type, .l_whence = SEEK_SET};
  if (key) {
    uint32_t place = 0;
    memcpy(&place, key->bytes, sizeof place);
    lock.l_start = (off_t)(place >> 2);
    lock.l_len = 1;
  }
  return lock;
}

void promise_make(Promises *promises, const Key *key) {
  struct flock lock = lock_of(F_RDLCK, key);
  promises->made |= promises->folder >= 0 && !fcntl(promises->folder, F_SETLK, &lock);
}

void promises_end(Promises *promises) {
  struct flock lock = lock_of(F_UNLCK, NULL);
  if (promises->made)
    fcntl(promises->folder, F_SETLK, &lock);
  promises->made = false;
}

static bool is_promised(const Promises *promises, const Key *key) {
  struct flock lock = lock_of(F_WRLCK, key);
  return promises->folder >= 0 && !fcntl(promises->folder, F_GETLK, &lock) &&
         lock.l_type != F_UNLCK;
}

void promise_await(const Promises *promises, const Key *key) {
  for (int naps = key ? NAPS_FOR_ONE : NAPS_FOR_ALL; naps && is_promised(promises, key); naps--)
    nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
}

#include "server/daemon/store.h"

#include "protocol/log.h"
#include "server/wire/folders.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define FILE_NAME "sessions.db"

static void write_default_directory(Buffer *directory, Span identity) {
  const char *state = getenv("XDG_STATE_HOME");
  const char *home = getenv("HOME");
  if (state && state[0] == '/')
    buffer_format(directory, "%s/decorum/", state);
  else if (home && home[0] == '/')
    buffer_format(directory, "%s/.local/state/decorum/", home);
  else
    return;
  unsigned char digest[crypto_generichash_BYTES_MIN];
  char name[sizeof digest + 1];
  crypto_generichash(digest, sizeof digest, (const unsigned char *)identity.data, identity.size,
                     NULL, 0);
  buffer_text(directory, sodium_bin2hex(name, sizeof name, digest, sizeof digest / 2));
}

/* SQLite would make the file readable by all, and gives its log the same mode. */
static bool make_private_file(const char *path) {
  const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0)
    return false;
  const bool made = fchmod(file, 0600) == 0;
  close(file);
  return made;
}

static bool open_database(Store *store, bool create, Buffer *cause) {
  if (!store->directory.size) {
    buffer_text(cause, create ? "the daemon has no --state-dir" : "");
    return !create;
  }
  Buffer path = {0};
  buffer_format(&path, "%.*s/" FILE_NAME, (int)store->directory.size, store->directory.data);
  bool opened = !create && access(path.data, F_OK) != 0;
  if (!opened && folders_make_for(buffer_span(&path)) && make_private_file(path.data))
    opened = database_open(&store->database, path.data, cause);
  else if (!opened)
    buffer_text(cause, strerror(errno));
  buffer_free(&path);
  return opened;
}

bool store_open(Store *store, uv_loop_t *loop, const char *directory, Span identity,
                Buffer *fault) {
  store->loop = loop;
  store->work.data = store;
  if (directory)
    buffer_text(&store->directory, directory);
  else
    write_default_directory(&store->directory, identity);
  if (open_database(store, directory != NULL, &store->fault))
    return true;
  buffer_format(fault, "cannot use %s/" FILE_NAME ": %s", buffer_string(&store->directory),
                buffer_string(&store->fault));
  return false;
}

void store_close(Store *store) {
  database_close(&store->database);
  buffer_free(&store->queued);
  buffer_free(&store->directory);
  buffer_free(&store->fault);
}

uint64_t store_free_space(Store *store) {
  struct statvfs disk;
  if (statvfs(buffer_string(&store->directory), &disk) != 0 || !disk.f_blocks)
    return UINT64_MAX;
  return (uint64_t)disk.f_bavail * disk.f_frsize;
}

void store_write(Store *store, StoreWrite write) {
  buffer_append(&store->queued, &write, sizeof write);
}

static void write_elsewhere(uv_work_t *work) {
  Store *store = work->data;
  buffer_assign(&store->fault, span_of("the session could not be stored: "));
  if ((store->database.connection || open_database(store, true, &store->fault)) &&
      database_write(&store->database, (StoreWrite *)store->writing.data,
                     store->writing.size / sizeof(StoreWrite), &store->fault))
    buffer_clear(&store->fault);
}

static void on_written(uv_work_t *work, int status) {
  (void)status;
  Store *store = work->data;
  const char *fault = store->fault.size ? buffer_string(&store->fault) : NULL;
  if (fault) {
    store->failures++;
    log_text(LOG_ERROR, "store-failed", "cause", fault);
  }
  for (size_t i = 0; i < store->writing.size / sizeof(StoreWrite); i++) {
    StoreWrite *write = (StoreWrite *)store->writing.data + i;
    buffer_free(&write->changes);
    if (write->done)
      write->done(write->context, fault);
  }
  buffer_free(&store->writing);
}

void store_flush(Store *store) {
  if (store->writing.size || !store->queued.size)
    return;
  store->writing = store->queued;
  store->queued = (Buffer){0};
  uv_queue_work(store->loop, &store->work, write_elsewhere, on_written);
}

bool store_is_idle(const Store *store) {
  return !store->writing.size && !store->queued.size;
}

#include "clients/batch/files.h"

#include "clients/batch/task/escape.h"
#include "clients/batch/task/script.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct Finder {
  Buffer files;
  Buffer path;
  void *seen; /* a tree of strings */
} Finder;

static int compare_keys(const void *a, const void *b) {
  return strcmp(a, b);
}

/* A file is known by its folder and its name, so two links to one file are two files. The name of
 * the folder itself is empty. */
static bool is_new(Finder *finder, const struct stat *folder, const char *name) {
  Buffer key = {0};
  buffer_format(&key, "%jx/%jx/%s", (uintmax_t)folder->st_dev, (uintmax_t)folder->st_ino, name);
  char *const *kept = tsearch(buffer_string(&key), &finder->seen, compare_keys);
  if (kept && *kept == key.data)
    return true;
  buffer_free(&key);
  return !kept;
}

static void add_file(Finder *finder, int error) {
  File file = {.error = error};
  buffer_assign(&file.path, buffer_span(&finder->path));
  escape_line(&file.name, buffer_span(&finder->path));
  buffer_string(&file.path);
  buffer_string(&file.name);
  buffer_append(&finder->files, &file, sizeof file);
}

static int is_visible(const struct dirent *entry) {
  return entry->d_name[0] != '.';
}

bool is_script_name(const char *name) {
  const char *dot = strrchr(name, '.');
  return dot && !strcmp(dot, ".smt2");
}

/* The limit on a path's length bounds the recursion. */
static void add_folder(Finder *finder, const struct stat *folder) {
  if (!is_new(finder, folder, ""))
    return;
  struct dirent **entries = NULL;
  const int count = scandir(buffer_string(&finder->path), &entries, is_visible, alphasort);
  if (count < 0)
    add_file(finder, errno);
  const size_t length = finder->path.size;
  for (int i = 0; i < count; i++) {
    const char *name = entries[i]->d_name;
    buffer_format(&finder->path, "%s%s", finder->path.data[length - 1] == '/' ? "" : "/", name);
    struct stat status;
    const bool known = stat(buffer_string(&finder->path), &status) == 0;
    if (known && S_ISDIR(status.st_mode))
      add_folder(finder, &status);
    else if (!known && entries[i]->d_type == DT_DIR)
      add_file(finder, errno);
    else if (is_script_name(name) && is_new(finder, folder, name))
      add_file(finder, 0);
    finder->path.size = length;
    free(entries[i]);
  }
  free(entries);
}

static void add_path(Finder *finder, const char *path) {
  buffer_assign(&finder->path, span_of(path));
  struct stat status;
  if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
    add_folder(finder, &status);
    return;
  }
  const char *slash = strrchr(path, '/');
  const char *name = slash ? slash + 1 : path;
  Buffer folder = {0};
  buffer_format(&folder, "%.*s.", (int)(name - path), path);
  if (!*name || stat(buffer_string(&folder), &status) != 0 || is_new(finder, &status, name))
    add_file(finder, 0);
  buffer_free(&folder);
}

Files files_find(char *const *paths, size_t count) {
  Finder finder = {0};
  for (size_t i = 0; i < count; i++)
    add_path(&finder, paths[i]);
  tdestroy(finder.seen, free);
  buffer_free(&finder.path);
  return (Files){(File *)(void *)finder.files.data, finder.files.size / sizeof(File)};
}

void files_free(Files *files) {
  for (size_t i = 0; i < files->count; i++) {
    File *file = &files->items[i];
    Buffer *buffers[] = {&file->path, &file->name, &file->headline, &file->details, &file->output};
    for (size_t k = 0; k < sizeof buffers / sizeof *buffers; k++)
      buffer_free(buffers[k]);
  }
  free(files->items);
}

bool files_include(const Files *files, const char *path) {
  struct stat wanted;
  struct stat other;
  if (stat(path, &wanted) != 0)
    return false;
  for (size_t i = 0; i < files->count; i++)
    if (stat(files->items[i].path.data, &other) == 0 && is_same_file(&other, &wanted))
      return true;
  return false;
}

static const char *read_all(int descriptor, Buffer *text) {
  enum { STEP = 64 * 1024 };
  struct stat status;
  if (fstat(descriptor, &status) != 0)
    return strerror(errno);
  if (!S_ISREG(status.st_mode))
    return "it is not a regular file";
  while (status.st_size <= SCRIPT_MAX_BYTES && text->size <= SCRIPT_MAX_BYTES) {
    const ssize_t count = read(descriptor, buffer_reserve(text, STEP), STEP);
    if (count <= 0)
      return count ? strerror(errno) : NULL;
    text->size += (size_t)count;
  }
  return "it is larger than 256 MiB";
}

const char *file_read(const File *file, Buffer *text) {
  if (file->error)
    return strerror(file->error);
  /* Opening a named pipe would otherwise wait for a writer. */
  const int descriptor = open(file->path.data, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (descriptor < 0)
    return strerror(errno);
  const char *fault = read_all(descriptor, text);
  close(descriptor);
  return fault;
}

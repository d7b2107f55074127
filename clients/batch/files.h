/* The files of a run, and what became of each. */
#ifndef DECORUM_BATCH_FILES_H
#define DECORUM_BATCH_FILES_H

#include "protocol/buffer.h"

#include <sys/stat.h>

/* A file has the last of these that applies to it. */
typedef enum Outcome {
  OUTCOME_SKIPPED,
  OUTCOME_OK,
  OUTCOME_UNKNOWN,
  OUTCOME_ERROR,
  OUTCOME_MISMATCH,
  OUTCOME_COUNT,
} Outcome;

typedef struct File {
  Buffer path; /* ends in a NUL, and may hold any other byte */
  int error;   /* from listing it, if it is a folder */
  Outcome outcome;
  double milliseconds;
  /* These are safe to show, as escape.h makes text. */
  Buffer name;
  Buffer headline; /* the first failure of the file's outcome */
  Buffer details;  /* whole lines */
  Buffer output;
} File;

typedef struct Files {
  File *items;
  size_t count;
} Files;

/* Takes each path that is not a folder, and the *.smt2 under each that is, in the order of their
 * names and without hidden ones. A file that is reached twice is listed once. A path that cannot be
 * read is listed too, to be reported in its turn. */
Files files_find(char *const *paths, size_t count);
void files_free(Files *files);

/* Whether `path` is another name for one of them. */
bool files_include(const Files *files, const char *path);

/* NULL, or why it cannot be read. */
const char *file_read(const File *file, Buffer *text);

/* Whether it ends in .smt2. */
bool is_script_name(const char *name);

static inline bool is_same_file(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

#endif

/* A session is its journal: the accepted commands that are still in scope, as a script.
 *
 * The text is cut into segments, each a push or a run of commands of one lifetime. A pop cuts the
 * text back to its push, and moves down the global commands that came after it.
 */
#ifndef DECORUM_SERVER_JOURNAL_H
#define DECORUM_SERVER_JOURNAL_H

#include "server/wire/change.h"

/* A zeroed journal is empty. */
typedef struct Journal {
  Buffer text;
  Buffer segments;
  uint64_t depth; /* the sum of the levels of all pushes */
} Journal;

/* Passes over changes that are not of the journal. False, having done a part, if `changes` is
 * malformed or pops more than was pushed. */
bool journal_apply(Journal *journal, Span changes);

/* Writes changes that turn an empty journal into this one. */
void journal_write_changes(const Journal *journal, Buffer *changes);

/* The most that some changes add to a journal, before their pops. */
typedef struct Growth {
  uint64_t text;
  uint64_t memory;
  uint64_t encoded; /* the size of those changes that are of the journal */
} Growth;

Growth journal_growth(Span changes);

/* No less than journal_write_changes writes. */
static inline size_t journal_size(const Journal *journal) {
  return journal->text.size + journal->segments.size;
}

static inline size_t journal_memory(const Journal *journal) {
  return journal->text.capacity + journal->segments.capacity;
}

Journal journal_copy(const Journal *journal);
void journal_free(Journal *journal);

#endif

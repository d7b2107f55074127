/* The store's state: store.c keeps the table, and store_file.c the connection to it. */
#ifndef DECORUM_CACHE_STORE_INTERNAL_H
#define DECORUM_CACHE_STORE_INTERNAL_H

#include "cache/store.h"

#include <sqlite3.h>
#include <sys/stat.h>

enum { BUSY_MS = 250 };

typedef enum Trouble {
  TROUBLE_NONE,
  TROUBLE_FOREIGN,
  TROUBLE_NEWER,
  TROUBLE_DAMAGED,
  TROUBLE_BAD_ENTRY,
  TROUBLE_LOCKED,
  TROUBLE_READ_ONLY,
  TROUBLE_FULL,
  TROUBLE_OTHER,
} Trouble;

typedef enum Query { GET, PUT, RENEW, EVICT, PAGES, FREE_PAGES, QUERY_COUNT } Query;

struct Store {
  DecorumCacheSettings settings; /* with a copy of the path */
  sqlite3 *database;
  sqlite3_stmt *statements[QUERY_COUNT];
  bool ours;      /* the open file is known to be a cache that may be changed */
  bool immutable; /* it is read without locks or a log, as it was at `opened` */
  struct stat opened;
  uint64_t opens_from; /* on the clock of budget_now */
  uint64_t writes_from;
  unsigned reported; /* a set of troubles */
};

/* Opens the file if need be. False while it cannot be used. */
bool store_is_open(Store *store);

/* Whether writing has to wait, after trouble with an earlier write. */
bool store_is_resting(const Store *store);

/* What one of SQLite's result codes means for this file. */
Trouble store_trouble(const Store *store, int code);
Trouble store_run(Store *store, const char *sql);

/* Runs a statement for the number in its first row, if any. `number` may be NULL. */
Trouble store_step(Store *store, sqlite3_stmt *statement, int64_t *number);

/* Warns and closes the file, after emptying it if it is damaged. */
void store_give_up(Store *store, Trouble trouble);

/* Rolls back. A file that is not damaged stays open for reading. */
void store_recover_from_write(Store *store, Trouble trouble);

#endif

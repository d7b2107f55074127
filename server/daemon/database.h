/* The SQLite file of durable sessions. Everything here blocks.
 *
 * A session is a row, and the changes of its journal in order (server/wire/change.h). The format's
 * version is SQLite's user_version: the number of migrations that the file has been through.
 */
#ifndef DECORUM_SERVER_DATABASE_H
#define DECORUM_SERVER_DATABASE_H

#include "server/daemon/journal.h"
#include "server/daemon/types.h"

#include <sqlite3.h>

typedef enum StoreAction {
  STORE_CREATE,
  STORE_APPEND,
  STORE_REPLACE,
  STORE_MARK_IDLE,
  STORE_DELETE,
} StoreAction;

typedef struct StoreWrite {
  StoreAction action;
  SessionId id;
  Tenant tenant;   /* to create */
  uint64_t number; /* to create, megabytes; to mark, since when it has been idle, or zero */
  Span options;    /* to create; they must last until the write is done */
  Buffer changes;
  /* May be NULL. `fault` is NULL once the write is on disk. */
  void (*done)(void *context, const char *fault);
  void *context;
} StoreWrite;

typedef struct StoredSession {
  SessionId id;
  Tenant tenant;
  uint64_t memory_mb;
  uint64_t idle_since_ms;
  Buffer options;
  Journal journal;
  uint64_t bytes; /* on disk */
} StoredSession;

/* About what the file takes for a session, and for each write to it, with their indexes. */
enum { DATABASE_SESSION_BYTES = 160, DATABASE_ROW_BYTES = 96 };

static inline uint64_t database_bytes_for(uint64_t changes) {
  return changes ? changes + DATABASE_ROW_BYTES : 0;
}

enum { DATABASE_STATEMENTS = 5 };

/* A zeroed database is closed, and holds no sessions. */
typedef struct Database {
  sqlite3 *connection;
  sqlite3_stmt *statements[DATABASE_STATEMENTS];
} Database;

/* Creates or migrates the file, and locks it against other daemons. */
bool database_open(Database *database, const char *path, Buffer *fault);
void database_close(Database *database);

/* `visit` takes the journal and the options. */
bool database_load(Database *database, void (*visit)(void *context, StoredSession *session),
                   void *context, Buffer *fault);

/* All or nothing. What it frees of the file goes back to the file system. */
bool database_write(Database *database, const StoreWrite *writes, size_t count, Buffer *fault);

/* Runs, in one transaction, those of the SQL scripts that the file has not been through. A file of
 * a later version is refused. */
bool database_migrate(sqlite3 *connection, const char *const *migrations, int count, Buffer *fault);

#endif

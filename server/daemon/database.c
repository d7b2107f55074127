#include "server/daemon/database.h"

#include "protocol/log.h"

#include <sys/stat.h>

enum { AUTO_VACUUM_FULL = 1, MOST_SURPLUS_BYTES = 1 << 20 };

/* Never edit one that has been released; add another. */
static const char *const schema[] = {
    "CREATE TABLE sessions (id TEXT PRIMARY KEY, tenant TEXT NOT NULL,"
    "  memory_mb INTEGER NOT NULL, idle_since_ms INTEGER NOT NULL);"
    "CREATE TABLE changes (position INTEGER PRIMARY KEY, session TEXT NOT NULL,"
    "  data BLOB NOT NULL);"
    "CREATE INDEX changes_by_session ON changes (session);",
    /* Names and values in turn, each ending in a NUL. */
    "ALTER TABLE sessions ADD COLUMN options BLOB;",
};

typedef enum Statement { ADD_SESSION, ADD_CHANGES, DROP_CHANGES, DROP_SESSION, MARK } Statement;

/* They share one numbering of parameters: id, number, changes, tenant, options. */
static const char *const statements[DATABASE_STATEMENTS] = {
    [ADD_SESSION] = "INSERT INTO sessions VALUES (?1, ?4, ?2, 0, ?5)",
    [ADD_CHANGES] = "INSERT INTO changes (session, data) VALUES (?1, ?3)",
    [DROP_CHANGES] = "DELETE FROM changes WHERE session = ?1",
    [DROP_SESSION] = "DELETE FROM sessions WHERE id = ?1",
    [MARK] = "UPDATE sessions SET idle_since_ms = ?2 WHERE id = ?1",
};

static bool execute(sqlite3 *connection, const char *sql) {
  return sqlite3_exec(connection, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static bool abandon(sqlite3 *connection, Buffer *fault) {
  buffer_text(fault, sqlite3_errcode(connection) == SQLITE_BUSY ? "another daemon is using it"
                                                                : sqlite3_errmsg(connection));
  if (connection && !sqlite3_get_autocommit(connection))
    execute(connection, "ROLLBACK");
  return false;
}

/* -1 if it fails. */
static int64_t read_number(sqlite3 *connection, const char *sql) {
  sqlite3_stmt *query = NULL;
  sqlite3_prepare_v2(connection, sql, -1, &query, NULL);
  const int64_t number = sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int64(query, 0) : -1;
  sqlite3_finalize(query);
  return number;
}

bool database_migrate(sqlite3 *connection, const char *const *migrations, int count,
                      Buffer *fault) {
  const bool begun = execute(connection, "BEGIN IMMEDIATE");
  const int version = begun ? (int)read_number(connection, "PRAGMA user_version") : -1;
  if (version < 0)
    return abandon(connection, fault);
  if (version > count) {
    execute(connection, "ROLLBACK");
    buffer_format(fault, "its format is version %d, and this daemon reads up to version %d",
                  version, count);
    return false;
  }
  Buffer script = {0};
  for (int i = version; i < count; i++)
    buffer_format(&script, "%s; PRAGMA user_version = %d;", migrations[i], i + 1);
  buffer_text(&script, "COMMIT");
  const bool migrated = execute(connection, buffer_string(&script));
  buffer_free(&script);
  return migrated || abandon(connection, fault);
}

/* A file shrinks only if it was built for that, so an older one is built anew. If that fails, as on
 * a full disk, the file serves as it is until the next start. */
static void make_shrinkable(sqlite3 *connection) {
  if (read_number(connection, "PRAGMA auto_vacuum") != AUTO_VACUUM_FULL)
    execute(connection, "PRAGMA temp_store = FILE; PRAGMA auto_vacuum = FULL; VACUUM;"
                        "PRAGMA wal_checkpoint(TRUNCATE)");
  execute(connection, "PRAGMA temp_store = MEMORY");
}

static int64_t size_of_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? status.st_size : 0;
}

/* The file and its log are cut to size only by a checkpoint. */
static void give_back_space(sqlite3 *connection) {
  const char *path = sqlite3_db_filename(connection, "main");
  const int64_t needed =
      read_number(connection, "PRAGMA page_count") * read_number(connection, "PRAGMA page_size");
  if (size_of_file(path) + size_of_file(sqlite3_filename_wal(path)) > needed + MOST_SURPLUS_BYTES)
    execute(connection, "PRAGMA wal_checkpoint(TRUNCATE)");
}

static bool prepare(Database *database, const char *path, Buffer *fault) {
  /* In exclusive mode the first write locks the file for as long as this process has it open. */
  static const char settings[] = "PRAGMA busy_timeout = 1000; PRAGMA locking_mode = EXCLUSIVE;"
                                 "PRAGMA auto_vacuum = FULL;"
                                 "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                                 "PRAGMA journal_size_limit = 8388608;";
  if (sqlite3_open(path, &database->connection) != SQLITE_OK ||
      !execute(database->connection, settings))
    return abandon(database->connection, fault);
  if (!database_migrate(database->connection, schema, sizeof schema / sizeof *schema, fault))
    return false;
  make_shrinkable(database->connection);
  for (int i = 0; i < DATABASE_STATEMENTS; i++)
    if (sqlite3_prepare_v2(database->connection, statements[i], -1, &database->statements[i], NULL))
      return abandon(database->connection, fault);
  return true;
}

bool database_open(Database *database, const char *path, Buffer *fault) {
  if (prepare(database, path, fault))
    return true;
  database_close(database);
  return false;
}

void database_close(Database *database) {
  for (int i = 0; i < DATABASE_STATEMENTS; i++)
    sqlite3_finalize(database->statements[i]);
  sqlite3_close(database->connection);
  *database = (Database){0};
}

static bool step(Database *database, Statement which, const StoreWrite *write) {
  if (which == ADD_CHANGES && !write->changes.size)
    return true;
  sqlite3_stmt *statement = database->statements[which];
  const int count = sqlite3_bind_parameter_count(statement);
  const Buffer *changes = &write->changes;
  const bool done =
      !sqlite3_bind_text(statement, 1, write->id.text, -1, SQLITE_STATIC) &&
      (count < 2 || !sqlite3_bind_int64(statement, 2, (sqlite3_int64)write->number)) &&
      (count < 3 || !sqlite3_bind_blob64(statement, 3, changes->data, changes->size, NULL)) &&
      (count < 4 || !sqlite3_bind_text(statement, 4, write->tenant.name, -1, SQLITE_STATIC)) &&
      (count < 5 ||
       !sqlite3_bind_blob64(statement, 5, write->options.data, write->options.size, NULL)) &&
      sqlite3_step(statement) == SQLITE_DONE;
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
  return done;
}

static bool perform(Database *database, const StoreWrite *write) {
  switch (write->action) {
  case STORE_CREATE:
    return step(database, ADD_SESSION, write) && step(database, ADD_CHANGES, write);
  case STORE_APPEND:
    return step(database, ADD_CHANGES, write);
  case STORE_REPLACE:
    return step(database, DROP_CHANGES, write) && step(database, ADD_CHANGES, write);
  case STORE_MARK_IDLE:
    return step(database, MARK, write);
  default:
    return step(database, DROP_CHANGES, write) && step(database, DROP_SESSION, write);
  }
}

bool database_write(Database *database, const StoreWrite *writes, size_t count, Buffer *fault) {
  bool going = execute(database->connection, "BEGIN IMMEDIATE");
  bool frees = false;
  for (size_t i = 0; going && i < count; i++) {
    going = perform(database, &writes[i]);
    frees |= writes[i].action == STORE_REPLACE || writes[i].action == STORE_DELETE;
  }
  if (!going || !execute(database->connection, "COMMIT"))
    return abandon(database->connection, fault);
  if (frees)
    give_back_space(database->connection);
  return true;
}

static bool copy_column(char *text, size_t capacity, sqlite3_stmt *row, int column) {
  const unsigned char *value = sqlite3_column_text(row, column);
  const size_t size = (size_t)sqlite3_column_bytes(row, column);
  if (!value || size >= capacity)
    return false;
  memcpy(text, value, size);
  return true;
}

static bool read_session(StoredSession *session, sqlite3_stmt *row, sqlite3_stmt *changes) {
  session->memory_mb = (uint64_t)sqlite3_column_int64(row, 2);
  session->idle_since_ms = (uint64_t)sqlite3_column_int64(row, 3);
  const void *options = sqlite3_column_blob(row, 4);
  buffer_append(&session->options, options, (size_t)sqlite3_column_bytes(row, 4));
  session->bytes = DATABASE_SESSION_BYTES + session->options.size;
  bool sound = copy_column(session->id.text, sizeof session->id.text, row, 0) &&
               strlen(session->id.text) == sizeof session->id.text - 1 &&
               copy_column(session->tenant.name, sizeof session->tenant.name, row, 1) &&
               !sqlite3_bind_text(changes, 1, session->id.text, -1, SQLITE_STATIC);
  while (sound && sqlite3_step(changes) == SQLITE_ROW) {
    const char *data = sqlite3_column_blob(changes, 0);
    const size_t size = (size_t)sqlite3_column_bytes(changes, 0);
    sound = journal_apply(&session->journal, (Span){data, size});
    session->bytes += database_bytes_for(size);
  }
  return sqlite3_reset(changes) == SQLITE_OK && sound;
}

/* A damaged session is left in the file and not served: a part of a journal gives wrong answers. */
bool database_load(Database *database, void (*visit)(void *context, StoredSession *session),
                   void *context, Buffer *fault) {
  sqlite3 *connection = database->connection;
  if (!connection)
    return true;
  static const char all_sessions[] =
      "SELECT id, tenant, memory_mb, idle_since_ms, options FROM sessions";
  static const char its_changes[] = "SELECT data FROM changes WHERE session = ? ORDER BY position";
  sqlite3_stmt *sessions = NULL;
  sqlite3_stmt *changes = NULL;
  bool sound = !sqlite3_prepare_v2(connection, all_sessions, -1, &sessions, NULL) &&
               !sqlite3_prepare_v2(connection, its_changes, -1, &changes, NULL);
  while (sound && sqlite3_step(sessions) == SQLITE_ROW) {
    StoredSession session = {0};
    if (read_session(&session, sessions, changes)) {
      visit(context, &session);
    } else {
      log_text(LOG_ERROR, "session-damaged", "tenant", session.tenant.name);
      journal_free(&session.journal);
      buffer_free(&session.options);
    }
  }
  sound = sound && sqlite3_reset(sessions) == SQLITE_OK;
  if (!sound)
    buffer_format(fault, "cannot read the durable sessions: %s", sqlite3_errmsg(connection));
  sqlite3_finalize(sessions);
  sqlite3_finalize(changes);
  return sound;
}

/* Opens the cache's file, and lives with its troubles. */
#include "cache/location.h"
#include "cache/store_internal.h"
#include "util/budget.h"
#include "util/memory.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { APPLICATION_ID = 0x44636d43, REST_SECONDS = 5, OPEN_ATTEMPTS = 25 };

static const char *const complaints[] = {
    [TROUBLE_FOREIGN] = "is not a cache file, or its header is damaged; it is left alone",
    [TROUBLE_NEWER] = "has a newer format; it is left alone",
    [TROUBLE_DAMAGED] = "is damaged; it is being emptied",
    [TROUBLE_BAD_ENTRY] = "has a damaged entry, which is ignored",
    [TROUBLE_LOCKED] = "is locked by another program",
    [TROUBLE_READ_ONLY] = "is read-only",
    [TROUBLE_FULL] = "cannot grow: the disk is full",
    [TROUBLE_OTHER] = "cannot be used",
};

Store *store_new(const DecorumCacheSettings *settings) {
  Store *store = NEW(Store);
  store->settings = *settings;
  store->settings.path = settings->path ? memory_copy_string(settings->path) : NULL;
  if (!settings->max_bytes)
    store->settings.max_bytes = (uint64_t)DECORUM_DEFAULT_CACHE_MB << 20;
  return store;
}

static bool has_logged_changes(sqlite3 *database) {
  sqlite3_file *log = NULL;
  sqlite3_int64 size = 0;
  sqlite3_file_control(database, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
  return log && log->pMethods && (log->pMethods->xFileSize(log, &size) != SQLITE_OK || size);
}

/* Closing would move the log of another program's file into that file. */
static void disconnect(Store *store) {
  for (Query query = 0; query < QUERY_COUNT; query++) {
    sqlite3_finalize(store->statements[query]);
    store->statements[query] = NULL;
  }
  if (store->database && !store->ours && has_logged_changes(store->database))
    sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
  sqlite3_close(store->database);
  store->database = NULL;
  store->ours = store->immutable = false;
}

void store_free(Store *store) {
  disconnect(store);
  free((char *)store->settings.path);
  free(store);
}

/* Trouble */

static void warn(Store *store, Trouble trouble) {
  if (!store->settings.warn || store->reported & 1U << trouble)
    return;
  store->reported |= 1U << trouble;
  const char *path = store->settings.path ? store->settings.path : "in memory";
  Text message = {0};
  text_add(&message, "the cache ");
  text_append_printable(&message, path, strlen(path));
  text_format(&message, " %s", complaints[trouble]);
  if (trouble == TROUBLE_OTHER) {
    const char *cause = sqlite3_errstr(sqlite3_errcode(store->database));
    text_format(&message, ": %s", cause);
  }
  store->settings.warn(store->settings.context, text_string(&message));
  text_free(&message);
}

void store_note_damage(Store *store) {
  warn(store, TROUBLE_BAD_ENTRY);
}

Trouble store_trouble(const Store *store, int code) {
  switch (code & 0xff) {
  case SQLITE_OK:
  case SQLITE_ROW:
  case SQLITE_DONE:
    return TROUBLE_NONE;
  case SQLITE_BUSY:
  case SQLITE_LOCKED:
  case SQLITE_PROTOCOL:
    return TROUBLE_LOCKED;
  case SQLITE_READONLY:
    return TROUBLE_READ_ONLY;
  case SQLITE_FULL:
    return TROUBLE_FULL;
  case SQLITE_NOTADB:
  case SQLITE_CORRUPT:
  case SQLITE_ERROR: /* the statements are right for the table as it was made */
  case SQLITE_CONSTRAINT:
    return store->ours ? TROUBLE_DAMAGED : TROUBLE_FOREIGN;
  default:
    return TROUBLE_OTHER;
  }
}

Trouble store_run(Store *store, const char *sql) {
  return store_trouble(store, sqlite3_exec(store->database, sql, NULL, NULL, NULL));
}

/* Works however damaged the pages are. */
static Trouble empty_file(Store *store) {
  sqlite3_db_config(store->database, SQLITE_DBCONFIG_RESET_DATABASE, 1, NULL);
  const Trouble trouble = store_run(store, "VACUUM");
  sqlite3_db_config(store->database, SQLITE_DBCONFIG_RESET_DATABASE, 0, NULL);
  return trouble;
}

static uint64_t after_rest(void) {
  return budget_now() + (uint64_t)REST_SECONDS * 1000000000;
}

void store_give_up(Store *store, Trouble trouble) {
  /* What looks like damage without locks may be another user's write. */
  if (store->immutable && trouble == TROUBLE_DAMAGED)
    trouble = TROUBLE_READ_ONLY;
  warn(store, trouble);
  if (trouble != TROUBLE_DAMAGED || empty_file(store))
    store->opens_from = after_rest();
  disconnect(store);
}

void store_recover_from_write(Store *store, Trouble trouble) {
  if (trouble != TROUBLE_DAMAGED)
    warn(store, trouble);
  sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
  if (trouble == TROUBLE_DAMAGED)
    store_give_up(store, trouble);
  else
    store->writes_from = after_rest();
  /* Its folder may be writable by the next attempt. */
  if (store->immutable)
    disconnect(store);
}

bool store_is_resting(const Store *store) {
  return store->writes_from && budget_now() < store->writes_from;
}

/* Opening */

Trouble store_step(Store *store, sqlite3_stmt *statement, int64_t *number) {
  const int code = sqlite3_step(statement);
  if (number)
    *number = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
  sqlite3_reset(statement);
  return store_trouble(store, code);
}

static Trouble read_number(Store *store, const char *sql, int64_t *number) {
  sqlite3_stmt *statement = NULL;
  Trouble trouble =
      store_trouble(store, sqlite3_prepare_v2(store->database, sql, -1, &statement, 0));
  if (!trouble)
    trouble = store_step(store, statement, number);
  sqlite3_finalize(statement);
  return trouble;
}

/* The format is zero for a file without tables. Call it inside a transaction. */
static Trouble identify(Store *store, int64_t *format) {
  int64_t application = 0;
  int64_t tables = 0;
  Trouble trouble = read_number(store, "PRAGMA application_id", &application);
  if (!trouble)
    trouble = read_number(store, "PRAGMA user_version", format);
  if (!trouble && !application)
    trouble = read_number(store, "SELECT count(*) FROM sqlite_master", &tables);
  if (trouble)
    return trouble;
  if (application ? application != APPLICATION_ID : tables || *format)
    return TROUBLE_FOREIGN;
  if (*format > CACHE_FORMAT)
    return TROUBLE_NEWER;
  store->ours = true;
  return TROUBLE_NONE;
}

static Trouble create_table(Store *store, bool with_log) {
  Text sql = {0};
  text_format(&sql,
              "PRAGMA journal_mode = %s; BEGIN IMMEDIATE; CREATE TABLE IF NOT EXISTS entries"
              " (id INTEGER PRIMARY KEY, key BLOB NOT NULL UNIQUE, bytes BLOB NOT NULL);"
              "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
              with_log ? "WAL" : "DELETE", APPLICATION_ID, CACHE_FORMAT);
  Trouble trouble = store_run(store, text_string(&sql));
  /* Two processes that turn the log on at once can fail without waiting for each other. */
  const uint64_t deadline = budget_now() + (uint64_t)BUSY_MS * 1000000;
  for (int i = 0; trouble == TROUBLE_LOCKED && i < OPEN_ATTEMPTS && budget_now() < deadline; i++) {
    sqlite3_sleep(2);
    trouble = store_run(store, text_string(&sql));
  }
  text_free(&sql);
  return trouble;
}

/* Idle processes may still hold the index of a removed file's log, which must not serve a new one.
 */
static void create_file(const char *path) {
  const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0)
    return;
  Text index = {0};
  text_format(&index, "%s-shm", path);
  unlink(text_string(&index));
  text_free(&index);
  close(file);
}

/* An exclusive connection keeps the index of a log in its own memory. That lets it read a file that
 * came with a log, and change it to a rollback journal. The last read gives the lock back. */
static const char lock_exclusively[] = "PRAGMA locking_mode = EXCLUSIVE";
static const char leave_log[] =
    "PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL; PRAGMA user_version";

static Trouble open_database(Store *store, const char *name, int flags) {
  if (sqlite3_open_v2(name, &store->database, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK)
    return TROUBLE_OTHER;
  sqlite3_busy_timeout(store->database, BUSY_MS);
  const bool remote =
      store->settings.path && !store->immutable && is_on_network(store->settings.path);
  int64_t format = 0;
  Trouble trouble = remote ? store_run(store, lock_exclusively) : TROUBLE_NONE;
  if (!trouble)
    trouble = store_run(store, "BEGIN");
  if (!trouble)
    trouble = identify(store, &format);
  sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
  if (!trouble && remote)
    trouble = store_run(store, leave_log);
  if (!trouble)
    trouble = store_run(store, "PRAGMA synchronous = OFF; PRAGMA cache_size = -512;"
                               "PRAGMA journal_size_limit = 4194304; PRAGMA temp_store = MEMORY;"
                               "PRAGMA secure_delete = OFF");
  return trouble || format ? trouble : create_table(store, !remote);
}

/* Reading a file that has a log takes files beside it, unless SQLite is told that it cannot change.
 * If it does change, the entries' checksums catch a torn read, and follow_path opens it again. */
static Trouble reopen_immutable(Store *store, const char *path) {
  Text uri = {0};
  text_add(&uri, "file:");
  for (; *path; path++)
    text_format(&uri, "%%%02x", (unsigned char)*path);
  text_add(&uri, "?immutable=1");
  disconnect(store);
  store->immutable = true;
  const Trouble trouble =
      open_database(store, text_string(&uri), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
  text_free(&uri);
  return trouble;
}

static Trouble connect(Store *store) {
  const char *path = store->settings.path;
  if (path)
    create_file(path);
  /* SQLite reads some relative names, such as :memory: and file:x, as instructions. */
  Text name = {0};
  text_format(&name, "%s%s", path && path[0] != '/' ? "./" : "", path ? path : ":memory:");
  const Trouble trouble =
      open_database(store, text_string(&name), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  text_free(&name);
  if (!path || !store->database || (trouble != TROUBLE_READ_ONLY && trouble != TROUBLE_OTHER))
    return trouble;
  const char *resolved = sqlite3_db_filename(store->database, "main");
  if (!resolved || stat(resolved, &store->opened) || is_writable_in_place(resolved))
    return trouble;
  return reopen_immutable(store, resolved);
}

static bool has_changed(const char *path, const struct stat *before) {
  struct stat now;
  return stat(path, &now) || now.st_ino != before->st_ino || now.st_size != before->st_size ||
         now.st_mtim.tv_sec != before->st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != before->st_mtim.tv_nsec;
}

/* Whoever removes the file gets a new one. */
static void follow_path(Store *store) {
  if (!store->database || !store->settings.path)
    return;
  int moved = 0;
  sqlite3_file_control(store->database, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  if (moved || (store->immutable && has_changed(store->settings.path, &store->opened)))
    disconnect(store);
}

bool store_is_open(Store *store) {
  follow_path(store);
  for (int attempt = 0; attempt < 2 && !store->database; attempt++) {
    if (store->opens_from && budget_now() < store->opens_from)
      return false;
    const Trouble trouble = connect(store);
    if (trouble)
      store_give_up(store, trouble);
  }
  return store->database;
}

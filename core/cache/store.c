#include "cache/store_internal.h"
#include "util/memory.h"

enum {
  CLEAR_BUSY_MS = 5000,
  PAGE_BYTES = 4096,
  NEWEST_SHARE = 8,  /* the newest eighth of the rows is not renewed by use */
  LARGEST_SHARE = 4, /* no entry takes more than a quarter of the room */
};

static const char get_with_age[] =
    "SELECT bytes, id, (SELECT min(id) FROM entries), (SELECT max(id) FROM entries)"
    " FROM entries WHERE key = ?";

static const char *const queries[] = {
    [GET] = get_with_age,
    [PUT] = "REPLACE INTO entries (key, bytes) VALUES (?, ?)",
    [RENEW] = "UPDATE entries SET id = (SELECT max(id) + 1 FROM entries) WHERE key = ?",
    [EVICT] = "DELETE FROM entries WHERE id = (SELECT min(id) FROM entries)",
    [PAGES] = "PRAGMA page_count",
    [FREE_PAGES] = "PRAGMA freelist_count",
};

static Trouble prepare(Store *store, Query query) {
  if (store->statements[query])
    return TROUBLE_NONE;
  return store_trouble(
      store, sqlite3_prepare_v2(store->database, queries[query], -1, &store->statements[query], 0));
}

/* Reading */

static bool is_aging(sqlite3_stmt *row) {
  const double id = sqlite3_column_double(row, 1);
  const double oldest = sqlite3_column_double(row, 2);
  const double newest = sqlite3_column_double(row, 3);
  return newest - id > (newest - oldest) / NEWEST_SHARE;
}

bool store_get(Store *store, const Key *key, Text *bytes, bool *aging) {
  if (!store_is_open(store))
    return false;
  int code = SQLITE_DONE;
  Trouble trouble = prepare(store, GET);
  if (!trouble) {
    sqlite3_stmt *get = store->statements[GET];
    sqlite3_bind_blob(get, 1, key->bytes, sizeof key->bytes, SQLITE_STATIC);
    code = sqlite3_step(get);
    trouble = store_trouble(store, code);
    bytes->size = 0;
    const char *blob = code == SQLITE_ROW ? sqlite3_column_blob(get, 0) : NULL;
    if (blob)
      text_append(bytes, blob, (size_t)sqlite3_column_bytes(get, 0));
    *aging = blob && is_aging(get);
    sqlite3_reset(get);
  }
  if (trouble)
    store_give_up(store, trouble);
  return code == SQLITE_ROW;
}

/* Writing */

static Trouble perform(Store *store, Query query, int64_t *number) {
  const Trouble trouble = prepare(store, query);
  return trouble ? trouble : store_step(store, store->statements[query], number);
}

static Trouble write_row(Store *store, const Row *row) {
  if (row->bytes.size > MIN(store->settings.max_bytes / LARGEST_SHARE, (uint64_t)1 << 28))
    return TROUBLE_NONE;
  const Query query = row->bytes.size ? PUT : RENEW;
  const Trouble trouble = prepare(store, query);
  if (trouble)
    return trouble;
  sqlite3_stmt *statement = store->statements[query];
  sqlite3_bind_blob(statement, 1, row->key.bytes, sizeof row->key.bytes, SQLITE_STATIC);
  if (query == PUT)
    sqlite3_bind_blob(statement, 2, row->bytes.data, (int)row->bytes.size, SQLITE_STATIC);
  return store_step(store, statement, NULL);
}

/* Free pages are filled before the file grows, so it is enough to count the others. */
static Trouble evict(Store *store, bool *oversized) {
  const int64_t limit = (int64_t)(store->settings.max_bytes / PAGE_BYTES);
  int64_t pages = 0;
  int64_t free_pages = 0;
  Trouble trouble = perform(store, PAGES, &pages);
  *oversized = pages > limit + limit / 2 + 8;
  while (!trouble && pages > limit) {
    trouble = perform(store, FREE_PAGES, &free_pages);
    if (trouble || pages - free_pages <= limit)
      break;
    trouble = perform(store, EVICT, NULL);
    if (!sqlite3_changes(store->database))
      break;
  }
  return trouble;
}

void store_write(Store *store, const Row *rows, size_t count) {
  if (store_is_resting(store) || !store_is_open(store))
    return;
  bool oversized = false;
  Trouble trouble = store_run(store, "BEGIN IMMEDIATE");
  for (size_t i = 0; !trouble && i < count; i++)
    trouble = write_row(store, &rows[i]);
  if (!trouble)
    trouble = evict(store, &oversized);
  if (!trouble)
    trouble = store_run(store, "COMMIT");
  if (!trouble && oversized)
    trouble = store_run(store, "VACUUM");
  if (trouble)
    store_recover_from_write(store, trouble);
}

bool store_clear(Store *store) {
  store->opens_from = store->writes_from = 0;
  store->reported = 0;
  if (!store_is_open(store))
    return false;
  sqlite3_busy_timeout(store->database, CLEAR_BUSY_MS);
  const Trouble trouble = store_run(store, "DELETE FROM entries");
  sqlite3_busy_timeout(store->database, BUSY_MS);
  if (trouble) {
    store_recover_from_write(store, trouble);
    return trouble == TROUBLE_DAMAGED && store_is_open(store);
  }
  store_run(store, "VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
  return true;
}

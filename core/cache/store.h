/* The cache's file: one SQLite table from keys to bytes, shared by any number of processes.
 *
 * A row's id is its age, and using a row makes it the newest, so eviction takes the lowest ids.
 * Nothing is synced: the entries have checksums, and a file that SQLite finds damaged is emptied.
 * After trouble, the store acts as an empty one for some seconds and then tries again.
 */
#ifndef DECORUM_CACHE_STORE_H
#define DECORUM_CACHE_STORE_H

#include "decorum.h"
#include "util/text.h"

/* Of the table. */
enum { CACHE_FORMAT = 1 };

typedef struct Key {
  uint8_t bytes[32];
} Key;

/* Without bytes, it only says that the stored row has been used. */
typedef struct Row {
  Key key;
  Text bytes;
} Row;

typedef struct Store Store;

/* Copies the settings and the path. The file is opened when it is first needed. */
Store *store_new(const DecorumCacheSettings *settings);
void store_free(Store *store);

/* Replaces `bytes`. `aging` says whether the row is old enough for its use to be worth writing. */
bool store_get(Store *store, const Key *key, Text *bytes, bool *aging);

/* One transaction, which also evicts what no longer fits. */
void store_write(Store *store, const Row *rows, size_t count);
bool store_clear(Store *store);

/* Warns of an entry that failed its checksum. */
void store_note_damage(Store *store);

#endif

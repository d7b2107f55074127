/* All that decorum-cached has of its own. */
#include "../cache.h"

#include <sqlite3.h>

/* SQLite's pools take longer to touch than a few statements take without them. */
static DecorumCache *open_for_one_run(const DecorumCacheSettings *settings) {
  sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
  sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
  sqlite3_config(SQLITE_CONFIG_PAGECACHE, NULL, 0, 0);
  return decorum_cache_open(settings);
}

const CacheLibrary cache_library = {open_for_one_run, decorum_cache_flush, decorum_cache_close};

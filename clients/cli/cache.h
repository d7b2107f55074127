/* --cache is served by the program decorum-cached, which is `decorum` with SQLite and libsodium
 * linked in. They would add a fifth to the time that it takes to start. */
#ifndef DECORUM_CLI_CACHE_H
#define DECORUM_CLI_CACHE_H

#include "decorum.h"

typedef struct CacheLibrary {
  DecorumCache *(*open)(const DecorumCacheSettings *settings);
  void (*flush)(DecorumCache *cache);
  void (*close)(DecorumCache *cache);
} CacheLibrary;

/* Its members are NULL in `decorum` itself. */
extern const CacheLibrary cache_library;

#endif

/* What the place of the cache's file allows. */
#ifndef DECORUM_CACHE_LOCATION_H
#define DECORUM_CACHE_LOCATION_H

#include <stdbool.h>

/* Whether other machines may have the file open. They would not share the memory that indexes a
 * write-ahead log. False on systems other than Linux. */
bool is_on_network(const char *path);

/* Whether this process may write to the file, and make others beside it. The path is absolute. */
bool is_writable_in_place(const char *path);

#endif

/* The state directory is made by whichever needs it first: the store, or a worker for its cache. */
#ifndef DECORUM_SERVER_FOLDERS_H
#define DECORUM_SERVER_FOLDERS_H

#include "protocol/buffer.h"

/* Makes the missing folders above a file, for this user alone. False, with errno, if the last one
 * cannot be made. */
bool folders_make_for(Span path);

#endif

/* The daemon's open files.
 *
 * Without a free descriptor, libuv accepts and drops connections and tells no one. So the limit on
 * connections is fitted to the limit on open files, and the last descriptor is never given away.
 */
#ifndef DECORUM_SERVER_DESCRIPTORS_H
#define DECORUM_SERVER_DESCRIPTORS_H

#include "server/daemon/options.h"
#include "server/daemon/types.h"

/* Raises the limit on open files, and lowers --max-connections if that is not enough. */
void descriptors_provide(Options *options);

/* True if no file can be opened. It logs that, once a second at most. */
bool descriptors_have_run_out(Daemon *daemon);

#endif

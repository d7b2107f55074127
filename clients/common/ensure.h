/* Starts the user's daemon, through `decorumd --ensure`. */
#ifndef DECORUM_CLIENT_ENSURE_H
#define DECORUM_CLIENT_ENSURE_H

#include "protocol/buffer.h"

/* Runs the decorumd beside this program, or else the one on PATH, and waits for it. `said` gets
 * the address on success, and otherwise the cause. */
bool ensure_daemon(Buffer *said);

#endif

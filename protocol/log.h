/* The log: one JSON object a line on standard error. It holds no token, formula or session id.
 *
 * A line that cannot be written at once is dropped and counted, so whoever reads the log cannot
 * stall the daemon or a node.
 */
#ifndef DECORUM_PROTOCOL_LOG_H
#define DECORUM_PROTOCOL_LOG_H

#include "protocol/json_write.h"

typedef enum LogLevel { LOG_DEBUG, LOG_INFO, LOG_WARNING, LOG_ERROR } LogLevel;

/* Starts a line, to which json_write.h adds members. log_end writes and frees it. */
Buffer log_begin(LogLevel level, const char *event);
void log_end(Buffer *line);

/* A line with one member. */
void log_text(LogLevel level, const char *event, const char *name, const char *text);

#endif

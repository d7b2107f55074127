/* What the work on one file yields. An *answer* is a JSON object, so that it can travel:
 *
 *   checks        in order, each {status, reason?, detail?, cached, timeMs, counterexample?}
 *   error?        {message, line?, column?}. The first bad command ends a file, so then `checks`
 *                 has only those before it; otherwise it has all.
 *   interrupted?  why the solver skipped the rest of the script
 *   output?       what the script printed
 *   node?         the name of the node that solved it
 *   timeMs
 */
#ifndef DECORUM_BATCH_ANSWER_H
#define DECORUM_BATCH_ANSWER_H

#include "clients/batch/task/script.h"
#include "clients/common/client.h"

/* An answer with no checks. */
cJSON *answer_new(void);

/* An answer with an error alone. `position` is zero where there is none. */
cJSON *answer_of_error(const char *message, Position position);
void answer_set_error(cJSON *answer, const char *message, Position position);

/* DECORUM_UNKNOWN for anything but sat and unsat. */
DecorumStatus status_of(const cJSON *check);

/* Zero unless the member is a number from zero to RPC_MAX_COUNT. */
double number_of(const cJSON *object, const char *name);
/* The `line` and `column` of an error; zero where there is none. */
Position position_of(const cJSON *error);

#endif

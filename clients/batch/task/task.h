/* The work on one file, which is the same in decorum-batch and in a node.
 *
 * Its product, an *answer*, is a JSON object, so that it can travel:
 *
 *   checks        in order, each {status, reason?, detail?, cached, timeMs, counterexample?}
 *   error?        {message, line?, column?}. The first bad command ends a file, so then `checks`
 *                 has only those before it; otherwise it has all.
 *   interrupted?  why the solver skipped the rest of the script
 *   output?       what the script printed
 *   node?         the name of the node that solved it
 *   timeMs
 */
#ifndef DECORUM_BATCH_TASK_H
#define DECORUM_BATCH_TASK_H

#include "clients/batch/task/script.h"
#include "clients/common/client.h"

/* Zero is no limit. */
typedef struct TaskSettings {
  uint64_t check_timeout_ms;
  uint64_t file_timeout_ms;
  uint64_t memory_mb;
  DecorumStatus expected;
  bool keep_output;
} TaskSettings;

/* NULL if the daemon was lost or busy, so that another try might do better. */
cJSON *task_run(Client *client, const Script *script, const TaskSettings *settings);

/* An answer with no checks. */
cJSON *answer_new(void);

/* An answer with an error alone. `position` is zero where there is none. */
cJSON *answer_of_error(const char *message, Position position);
void answer_set_error(cJSON *answer, const char *message, Position position);

/* DECORUM_UNKNOWN for anything but sat and unsat. */
DecorumStatus status_of(const cJSON *check);

/* Zero unless the member is a number from zero to RPC_MAX_COUNT. */
double number_of(const cJSON *object, const char *name);

#endif

/* A session's last check, and what its client has seen of it. With this a worker that lost the
 * check, to a failed request, a crash or another session, can answer as the first one would have:
 * see server/worker/rebuild.c.
 */
#ifndef DECORUM_SERVER_OUTCOME_H
#define DECORUM_SERVER_OUTCOME_H

#include "decorum.h"
#include "server/daemon/pins.h"
#include "server/wire/change.h"

/* Zeroed, it stands for no check. */
typedef struct Outcome {
  DecorumStatus status; /* DECORUM_UNKNOWN also where the check cannot be repeated */
  Buffer check;         /* the command, or the reason for unknown */
  Pins pins;            /* terms that any model of a repeated check must satisfy */
  Buffer answers[QUESTION_COUNT];
  bool model_outdated; /* something may have been declared since the model was given */
  bool dropped;        /* there was a check, and nothing is kept of it */
} Outcome;

void outcome_apply(Outcome *outcome, Span changes);

/* Frees its memory. Only the worker that made the check can then answer for it. */
void outcome_drop(Outcome *outcome);
size_t outcome_memory(const Outcome *outcome);

/* The members of the result that the question had before. Empty if a worker must be asked. */
Span outcome_answer(const Outcome *outcome, Question question);

Outcome outcome_copy(const Outcome *outcome);
void outcome_free(Outcome *outcome);

#endif

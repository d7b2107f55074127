/* Turns the daemon's results into a document's findings. */
#ifndef DECORUM_LSP_FINDINGS_H
#define DECORUM_LSP_FINDINGS_H

#include "clients/lsp/document.h"

/* `output` is what the replica's batch printed. */
void findings_take_errors(Document *document, const Replica *replica, const char *output);

/* `answer` is a check result, or NULL if the check was rejected. */
Verdict findings_verdict_of(const cJSON *answer);
void findings_take_verdict(Document *document, uint32_t check, const cJSON *answer);
void findings_give_up(Document *document, uint32_t check, const char *reason);

/* A model has only what was declared. Writes the terms that ask for the defined constants, and
 * returns whether there are any. */
bool findings_ask_for_values(Document *document, uint32_t check, Buffer *params);

void findings_take_core(Document *document, uint32_t check, const cJSON *core);

#endif

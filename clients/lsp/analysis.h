/* Gives a document's sessions their work, one request at a time. */
#ifndef DECORUM_LSP_ANALYSIS_H
#define DECORUM_LSP_ANALYSIS_H

#include "clients/lsp/document.h"

typedef struct Analysis {
  Link link;
  uint64_t timeout_ms; /* for each check; zero is none */
} Analysis;

/* Starts a request in each session that has work and is free. The link must be up. */
void analysis_continue(Analysis *analysis, Document *document);

/* False if the reply is not for this document. */
bool analysis_take_reply(Analysis *analysis, Document *document, const cJSON *reply);

/* Asks for the model of a check that said sat, and returns whether it is still to come. */
bool analysis_await_model(Document *document, uint32_t check);

#endif

/* What the editor is shown. Each function writes a result or parameters as JSON; where it writes
 * nothing, the result is null. The document must have been refreshed.
 */
#ifndef DECORUM_LSP_VIEWS_H
#define DECORUM_LSP_VIEWS_H

#include "clients/lsp/document.h"
#include "clients/lsp/editor.h"

typedef struct Query {
  Document *document;
  Abilities can;
  uint32_t offset; /* of the position, or of the start of the range */
  uint32_t end;    /* of the range */
} Query;

/* diagnostics.c */
void write_diagnostics(Document *document, Buffer *json);
void write_inlay_hints(const Query *query, Buffer *json);

/* Appends "sat", "unknown: timeout" or the like. False if the command has no verdict to show. */
bool describe_verdict(const Document *document, uint32_t command, Buffer *text);

/* hover.c */
void write_hover(const Query *query, Buffer *json);

/* Whether the hover has a value to show, and from the model of which check. */
bool hover_needs_model(const Query *query, uint32_t *check);

/* navigation.c */
void write_definitions(const Query *query, Buffer *json);
void write_highlights(const Query *query, Buffer *json);
void write_outline(const Query *query, Buffer *json);

/* completion.c */
void write_completions(const Query *query, Buffer *json);

#endif

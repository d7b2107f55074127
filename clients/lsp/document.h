/* An open document: its text, its script, and what the daemon has found out about each command.
 *
 * Four sessions work on it side by side, so that errors never wait for a search, nor verdicts for
 * a core. Each is opened when it first has work, and has one request under way at most.
 */
#ifndef DECORUM_LSP_DOCUMENT_H
#define DECORUM_LSP_DOCUMENT_H

#include "clients/lsp/link.h"
#include "clients/lsp/replica.h"
#include "clients/lsp/text.h"

typedef enum Verdict {
  VERDICT_PENDING,
  VERDICT_SAT,
  VERDICT_UNSAT,
  VERDICT_UNKNOWN,
  VERDICT_REJECTED, /* the check itself has an error */
} Verdict;

typedef enum Need { NEED_NONE, NEED_WANTED, NEED_SETTLED } Need;

/* Of one command. All but its error is for checks. */
typedef struct Finding {
  char *error;
  uint32_t error_offset; /* from the start of the command */
  Verdict verdict;
  char *reason; /* of an unknown */
  double milliseconds;
  Need model_need;
  cJSON *model;   /* the result of session.model */
  Numbers valued; /* the name of each defined constant that `values` has, from the same model */
  cJSON *values;
  bool core_settled;
  Numbers core; /* the nodes of its assertions and assumptions */
} Finding;

typedef enum Purpose { FOR_ERRORS, FOR_VERDICTS, FOR_MODELS, FOR_CORES, PURPOSE_COUNT } Purpose;

typedef enum Step {
  STEP_IDLE,
  STEP_OPEN,
  STEP_LOAD,
  STEP_CHECK,
  STEP_MODEL,
  STEP_VALUES,
  STEP_MINIMAL_CORE,
  STEP_CORE,
} Step;

typedef struct Lane {
  Buffer session;
  Replica replica;
  Step step;
  uint64_t request;
  uint32_t check; /* that the steps from STEP_CHECK on are about; none before it needs this lane */
  bool cancelled; /* the reply is of no interest */
  bool halted;    /* by the document's fault, until the next edit */
} Lane;

typedef struct Document {
  char *uri;
  double version;
  Text text;
  bool edited; /* the script is of an older text */
  Script script;
  uint32_t focus; /* the first command that the last edit changed */
  ARRAY(Finding) findings;
  Lane lanes[PURPOSE_COUNT];
  Buffer fault;        /* why the daemon could not read the script */
  uint64_t publish_at; /* when the editor must hear of changes; zero if there are none */
  bool complete;       /* it has had all errors and verdicts of this text */
} Document;

Document *document_new(const char *uri, Span text);

/* Also ends its sessions. */
void document_free(Document *document, Link *link);

/* False, having done nothing, unless `change` is a change as the protocol describes them. */
bool document_edit(Document *document, const cJSON *change);

/* Brings the script up to date, and drops or cancels all that depended on a changed command. */
void document_refresh(Document *document, Link *link);

/* Has the checks run again that a longer timeout may decide. */
void document_retry_checks(Document *document, Link *link);

void document_forget_sessions(Document *document);

/* There is news for the editor. */
void document_touch(Document *document);

static inline Finding *document_finding(const Document *document, uint32_t command) {
  return &document->findings.items[command];
}

/* From 1, as people count. */
uint32_t document_line_of(Document *document, uint32_t command);

void document_write_range(Document *document, Buffer *json, const char *name, Node node);

#endif

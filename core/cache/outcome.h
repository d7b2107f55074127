/* What a search found about some conjuncts, as bytes, and what is made of such bytes later. */
#ifndef DECORUM_CACHE_OUTCOME_H
#define DECORUM_CACHE_OUTCOME_H

#include "cache/bytes.h"
#include "cache/query.h"
#include "combine/report.h"
#include "model/model.h"

/* Of a conjunct, in a refutation. */
typedef enum Use {
  USE_NONE,
  USE_NEEDED,
  USE_UNTRACKED, /* the search did not watch whether it was needed */
  USE_TERMS,     /* it is in no core, but triggers may have matched its terms */
} Use;

typedef struct Finding {
  Model *model; /* NULL if there is none */
  Map uses;     /* then, by conjunct: those with a use are unsatisfiable */
  Report report;
  bool uncounted;  /* the report lacks the counting conflicts of an earlier check */
  uint64_t effort; /* in units of about 100 ns, by counting and not by the clock */
} Finding;

void finding_free(Finding *finding);

/* Appends to the entry. `numbering` is that of the conjuncts. */
void write_outcome(const Query *query, const Finding *finding, const IdVec *conjuncts,
                   Numbering *numbering, Text *entry);

/* A view of those bytes. */
typedef struct StoredOutcome {
  bool satisfiable;
  bool uncounted;
  uint64_t effort;
  Cursor uses; /* a byte for each conjunct */
  Cursor model;
  Cursor report;
} StoredOutcome;

StoredOutcome take_outcome(Cursor *entry);

typedef struct Recalled {
  Numbering numbering;
  Text model;
  Text report;
} Recalled;

/* Outcomes that together answer a query, or a share of it: all with a model, or all without. */
typedef struct Recollection {
  VEC(Recalled) items;
  Map uses;
  bool uncounted;
  uint64_t effort;
} Recollection;

/* `conjuncts` and `numbering` are the asker's, in the order of the writer's. A conjunct without a
 * use may be zero. */
void recollection_add(Recollection *recollection, const StoredOutcome *outcome,
                      const IdVec *conjuncts, const Numbering *numbering);

/* Keeps the first `count` outcomes. */
void recollection_truncate(Recollection *recollection, uint32_t count);
void recollection_free(Recollection *recollection);

/* Both add to what is there. Nobody has verified the model. */
void recollection_fill_model(Recollection *recollection, Model *model);
void recollection_fill_report(Recollection *recollection, Terms *terms, Report *report);

#endif

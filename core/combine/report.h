/* How a check was decided, in terms and sorts. The front end puts it into the user's words. */
#ifndef DECORUM_COMBINE_REPORT_H
#define DECORUM_COMBINE_REPORT_H

#include "term/term.h"

/* One sort, with the theory that owns it. Steps run from outer containers to inner elements. */
typedef struct PlanStep {
  Sort sort;
  const char *theory;
  bool shared;        /* it is an index, cell, field or function argument or result */
  const char *method; /* "nelson-oppen", "polite", "shiny" or "finite" */
  uint64_t size;      /* as in model/domain.h */
  uint32_t classes;   /* in the last candidate */
} PlanStep;

/* `variable` is a witness constant, or a constructor over selectors, made for `literal`. */
typedef struct WitnessUse {
  Term literal;
  Term variable;
} WitnessUse;

/* An equality between shared terms that the search had to decide. */
typedef struct ArrangedPair {
  Term left;
  Term right;
  bool equal;
} ArrangedPair;

/* These terms all differ, and only `size` values of their sort are open to them. */
typedef struct CountingConflict {
  Sort sort;
  uint64_t size;
  bool whole; /* those are all the values that the sort has */
  IdVec terms;
} CountingConflict;

typedef struct Report {
  VEC(PlanStep) plan;
  VEC(WitnessUse) witnesses;
  VEC(ArrangedPair) arrangement; /* after unsat, the pairs whose relation was proved */
  VEC(CountingConflict) counting;
} Report;

void report_clear(Report *report);

/* Takes the conflict's terms. Only the first few conflicts and the last are kept, each once. */
void report_add_conflict(Report *report, CountingConflict conflict);

#endif

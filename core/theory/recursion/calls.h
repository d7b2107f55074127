/* The recursive calls inside a term, and when each of them matters. */
#ifndef DECORUM_THEORY_RECURSION_CALLS_H
#define DECORUM_THEORY_RECURSION_CALLS_H

#include "term/term.h"

/* Appends the subterms that are not yet in `seen`, apart from values, and adds them to it. */
void collect_subterms(const Terms *terms, Term term, Map *seen, IdVec *subterms);
IdVec subterms_of(const Terms *terms, Term term);

/* Appends each OP_RECURSE once. Those under a quantifier may be open. */
void collect_calls(const Terms *terms, Term term, IdVec *calls);

/* Whether a number near the top of a term is so long that unfolding should end. A definition may
 * square it at every step. */
bool has_long_number(const Terms *terms, Term term);

/* While `condition` is false, the value of the call does not change that of the whole term. */
typedef struct GuardedCall {
  Term call;
  Term condition;
} GuardedCall;

typedef struct CallGraph {
  VEC(GuardedCall) calls;
  Map callers;     /* the subterms that are or contain one of the calls */
  bool quantified; /* some calls are under a quantifier, and are not listed */
} CallGraph;

/* The calls of `functions`, which are sorted, in a normal term. */
CallGraph guarded_calls(Terms *terms, Term term, const IdVec *functions);
void call_graph_free(CallGraph *graph);

#endif

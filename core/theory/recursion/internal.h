#ifndef DECORUM_THEORY_RECURSION_INTERNAL_H
#define DECORUM_THEORY_RECURSION_INTERNAL_H

#include "combine/candidate.h"
#include "theory/recursion/calls.h"
#include "theory/recursion/invariant.h"
#include "theory/recursion/stock.h"

typedef struct Call {
  Node node;
  uint32_t invariants; /* how many it has been given */
} Call;

/* The calls in the body of one that has been unfolded. */
typedef struct Unfolding {
  IdVec calls;
  CallGraph inner; /* those of its own group, unless that is structural */
} Unfolding;

/* A class with a value for every dimension of its sort. */
typedef struct Member {
  Node node;
  Sort sort;
  Term calls[DIMENSION_LIMIT]; /* on `node` */
  int64_t vector[DIMENSION_LIMIT];
  StockId stock;
} Member;

/* What one check has spent on steps that need not end. */
typedef struct Effort {
  uint64_t check;
  uint32_t rounds;
  uint64_t work;  /* nodes, summed over the rounds, and what the rounds have cost since */
  uint64_t spent; /* by the search and on new terms, up to the last round */
  uint32_t unfoldings;
  uint32_t settings;
  uint32_t failed_counts;
  bool excluded; /* a vector has been found to have no value */
  bool circular; /* a stock contains itself, and so lists too few of its values */
  bool stalled;  /* an evaluation ran out of fuel */
} Effort;

/* See depth.c. */
typedef struct Depth {
  bool needed; /* some function is no measure, or some stock has been circular */
  uint64_t check;
  uint32_t limit;
  Lit shallow;        /* no call at the limit or beyond it makes another */
  bool used;          /* in a clause */
  uint64_t conflicts; /* when it was first used */
  Map of_call;
} Depth;

typedef struct Bridge {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  VEC(Call) calls;
  bool interrupted; /* the budget has stopped since the definitions were last cleared */

  Definitions definitions;
  Reducer reducer;
  Invariants invariants;
  uint32_t studied_groups;
  IdVec constants; /* that would-be measures read */
  Setting setting;
  Stocks stocks;

  VEC(Unfolding *) unfoldings;
  Map unfolding_of;    /* of a call, from 1 */
  Map instances;       /* of this final check, by signature */
  Map linked;          /* pairs of a call and the instance that it was equated with */
  VEC(Member) members; /* of this final check, by sort and vector */
  Effort effort;
  Depth depth;
  Map cell_counts; /* by sort: see law.h */
} Bridge;

static inline const Function *called_function(Bridge *bridge, Term call) {
  return definition_of(&bridge->definitions, term_payload(bridge->terms, call));
}

/* effort.c */
void start_effort(Bridge *bridge);
bool has_effort_left(const Bridge *bridge);
void spend_round(Bridge *bridge);

/* depth.c. `stops` holds only where the call makes no further one; for a structural function
 * that is at a base case. */
void steer_depth(void *theory);
void note_callee(Bridge *bridge, Term call, Term callee);
void limit_depth(Bridge *bridge, Term call, Term stops);
void limit_structure(Bridge *bridge, Term call);

/* study.c */
void forget_study(Bridge *bridge);
void study_definitions(Bridge *bridge);
void follow_constants(Bridge *bridge);

/* instantiate.c. Classes are looked at only if they are known to be free of cycles. */
void instantiate_calls(Bridge *bridge, bool by_class);

/* A congruent call over a constructor in its argument's class, or NO_TERM if there is none. */
Term call_at_label(Bridge *bridge, Term call);

/* Adds the lemma that defines a call, unless it has one or its numbers are too long. */
void unfold_call(Bridge *bridge, Term call);

/* NULL if the call has not been unfolded. */
const Unfolding *unfolding_of(Bridge *bridge, Term call);
void forget_unfoldings(Bridge *bridge);

/* A Boolean witness: the call terminates. */
Term call_ends(Bridge *bridge, Term call);

/* member.c */
void collect_members(Bridge *bridge);

/* range.c */
void stock_members(Bridge *bridge);
void restrict_members(Bridge *bridge);

/* crowd.c */
void count_members(Bridge *bridge);

/* refine.c */
void refine_model(Bridge *bridge, Model *model);

#endif

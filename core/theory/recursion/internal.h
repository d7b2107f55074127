#ifndef DECORUM_THEORY_RECURSION_INTERNAL_H
#define DECORUM_THEORY_RECURSION_INTERNAL_H

#include "combine/candidate.h"
#include "theory/recursion/calls.h"
#include "theory/recursion/invariant.h"
#include "theory/recursion/value_domain.h"

typedef struct Call {
  Node node;
  uint32_t invariants; /* how many it has been given */
} Call;

/* The calls in the body of one that has been unfolded. */
typedef struct Unfolding {
  IdVec calls;
  CallGraph inner; /* those of its own group, unless that is structural */
} Unfolding;

/* A class of a datatype, with the value of each measure of its sort in the candidate. */
typedef struct MeasuredClass {
  Node node;
  Sort sort;
  Term calls[DIMENSION_LIMIT]; /* on `node` */
  int64_t vector[DIMENSION_LIMIT];
  DomainId domain;
} MeasuredClass;

/* What one check has spent on steps that need not end. */
typedef struct Effort {
  uint64_t check;
  uint32_t rounds;
  uint64_t work;  /* nodes, summed over the rounds, and what the rounds have cost since */
  uint64_t spent; /* by the search and on new terms, up to the last round */
  uint32_t unfoldings;
  uint32_t specializations;
  uint32_t failed_counts; /* value domains that were too large to count */
  bool excluded;          /* a vector has been found to have no value */
  bool circular;          /* a value domain contains itself, and so lists too few of its values */
  bool stalled;           /* an evaluation ran out of fuel */
} Effort;

/* See depth.c. */
typedef struct Depth {
  bool needed; /* some function is no measure, or some value domain has been circular */
  uint64_t check;
  uint32_t limit;
  Lit within_limit;   /* no call at the limit or beyond it makes another */
  bool used;          /* in a clause */
  uint64_t conflicts; /* when it was first used */
  Map of_call;
} Depth;

typedef struct RecursionTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  VEC(Call) calls;
  bool interrupted; /* the budget has stopped since the definitions were last cleared */

  Definitions definitions;
  Reducer reducer;
  Invariants invariants;
  uint32_t analyzed_groups;
  IdVec constants; /* that keep functions from being measures; see Specialization */
  Specialization special;
  DomainTable value_domains;

  VEC(Unfolding *) unfoldings;
  Map unfolding_of;           /* of a call, from 1 */
  Map instances;              /* of this final check, by signature */
  Map linked;                 /* pairs of a call and the instance that it was equated with */
  VEC(MeasuredClass) classes; /* of this final check, by sort and vector */
  Effort effort;
  Depth depth;
  Map cell_counts; /* by sort: see closed_form.h */
} RecursionTheory;

static inline const Function *called_function(RecursionTheory *theory, Term call) {
  return definition_of(&theory->definitions, term_payload(theory->terms, call));
}

/* effort.c */
void start_effort(RecursionTheory *theory);
bool has_effort_left(const RecursionTheory *theory);
void spend_round(RecursionTheory *theory);

/* depth.c. `stops` holds only where the call makes no further one; for a structural function
 * that is at a base case. */
void steer_depth(void *state);
void note_callee(RecursionTheory *theory, Term call, Term callee);
void limit_depth(RecursionTheory *theory, Term call, Term stops);
void limit_structure(RecursionTheory *theory, Term call);

/* analysis.c */
void forget_analysis(RecursionTheory *theory);
void analyze_definitions(RecursionTheory *theory);
void specialize_to_constants(RecursionTheory *theory);

/* instantiate.c. Classes are looked at only if they are known to be free of cycles. */
void instantiate_calls(RecursionTheory *theory, bool by_class);

/* A congruent call over a constructor in its argument's class, or NO_TERM if there is none. */
Term call_on_constructor(RecursionTheory *theory, Term call);

/* Adds the lemma that defines a call, unless it has one or its numbers are too long. */
void unfold_call(RecursionTheory *theory, Term call);

/* NULL if the call has not been unfolded. */
const Unfolding *unfolding_of(RecursionTheory *theory, Term call);
void forget_unfoldings(RecursionTheory *theory);

/* A Boolean witness: the call terminates. */
Term call_terminates(RecursionTheory *theory, Term call);

/* classes.c */
void collect_measured_classes(RecursionTheory *theory);

/* range.c */
void find_value_domains(RecursionTheory *theory);
void restrict_classes(RecursionTheory *theory);

/* pigeonhole.c */
void check_pigeonholes(RecursionTheory *theory);

/* refine.c */
void refine_model(RecursionTheory *theory, Model *model);

#endif

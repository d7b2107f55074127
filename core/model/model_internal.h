/* The model's tables, shared with the evaluator. */
#ifndef DECORUM_MODEL_MODEL_INTERNAL_H
#define DECORUM_MODEL_MODEL_INTERNAL_H

#include "model/model.h"

/* What the evaluator stores for a term whose value it cannot compute. */
#define UNDETERMINED UINT32_MAX

typedef struct Frame {
  Term term;
  uint32_t next;     /* the first argument that has not been looked at */
  bool undetermined; /* one of the earlier ones was */
  bool entered;      /* a recursive call has been paid for */
} Frame;

/* See model/evaluate_recursion.h. */
typedef struct RecursionState {
  uint32_t allowance;
  int64_t fuel;
  Term old_terms; /* the terms below it existed when the evaluation began */
  Map visited;    /* pairs of a function and such a value */
  IdVec called;
  IdVec is_called; /* by symbol */
  Symbol stalled;
} RecursionState;

struct Model {
  Terms *terms;
  Domains *domains;
  Budget *budget;
  Map points;
  Map definitions;
  VEC(IdVec) function_points; /* by symbol */
  IdVec values;               /* by term; emptied whenever the model changes */
  VEC(Frame) frames;
  IdVec arguments;
  RecursionState recursion;
};

#endif

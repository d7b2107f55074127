/* The model's tables, shared with the evaluator. */
#ifndef DECORUM_MODEL_MODEL_INTERNAL_H
#define DECORUM_MODEL_MODEL_INTERNAL_H

#include "model/model.h"
#include "theory/lattice/evaluate.h"
#include "theory/order/evaluate.h"
#include "theory/quantifier/evaluate_internal.h"

/* What the evaluator stores for a term whose value it cannot compute. */
#define UNDETERMINED UINT32_MAX

typedef struct Frame {
  Term term;
  uint32_t next;     /* the first argument that has not been looked at */
  bool undetermined; /* one of the earlier ones was */
  bool entered;      /* a recursive call has been paid for */
} Frame;

/* See theory/recursion/evaluate.h. */
typedef struct RecursionState {
  uint32_t allowance;
  int64_t fuel;
  uint32_t outer_frame; /* of the outermost call under way, from 1 */
  Map inputs;           /* cells, with one more than the calls that each has paid for */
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
  Map defaults; /* by function */
  VEC(OrderValue) orders;
  VEC(struct LatticeValue) lattices;
  VEC(struct UserModel) users;
  Quantifiers quantifiers;
  VEC(IdVec) function_points; /* by symbol */
  IdVec values;               /* by term; emptied whenever the model changes */
  IdVec valued; /* the terms that have one, so that emptying takes no longer than filling */
  VEC(Frame) frames;
  IdVec arguments;
  RecursionState recursion;
};

/* The value of an application of this operator at a point that nobody set. */
Term model_default(Model *model, const TermInfo *application);

/* Empties `values`. */
void model_drop_values(Model *model);

/* To be called when the model changes. */
void model_forget_values(Model *model);

static inline void model_keep_value(Model *model, Term term, Term value) {
  if (!ids_get(&model->values, term))
    vec_push(model->valued, term);
  ids_set(&model->values, term, value);
}

/* Inside a quantifier, the value of an open term lasts as long as the bindings. */
static inline Map *model_open_values(const Model *model, Term term) {
  return model->quantifiers.enumerations.size && term_is_open(model->terms, term)
             ? &vec_top(model->quantifiers.enumerations).values
             : NULL;
}

/* The term's value if it is known. Otherwise NO_TERM, and the evaluator turns to it next. */
static inline Term model_need(Model *model, Term term) {
  if (term_is_value(model->terms, term))
    return term;
  if (term_op(model->terms, term) == OP_VARIABLE) {
    const Term bound = map_get(&model->quantifiers.bindings, term);
    return bound ? bound : UNDETERMINED;
  }
  const Map *open_values = model_open_values(model, term);
  const Term value = open_values ? map_get(open_values, term) : ids_get(&model->values, term);
  if (!value)
    vec_push(model->frames, (Frame){.term = term});
  return value;
}

#endif

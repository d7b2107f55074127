/* The evaluator as a theory sees it: what the theory supplies, and the model's tables.
 *
 * Evaluation is bottom-up, with an explicit stack of frames. A step either returns a term's value,
 * or asks with model_need for a term that it needs first and returns NO_TERM.
 *
 * A theory's files named evaluate* use nothing of any rewriter or solver, so that a fault in those
 * cannot make a wrong model pass.
 */
#ifndef DECORUM_MODEL_SEMANTICS_H
#define DECORUM_MODEL_SEMANTICS_H

#include "model/model.h"
#include "theory/theory.h"
#include "util/permutation.h"

/* What the evaluator stores for a term whose value it cannot compute. */
#define UNDETERMINED UINT32_MAX

typedef struct Frame {
  Term term;
  uint32_t next;     /* the first argument that has not been looked at */
  bool undetermined; /* one of the earlier ones was */
  bool entered;      /* for a theory's `step` */
} Frame;

/* A theory has `evaluate` or `step`. The rest may be NULL. */
typedef struct Semantics {
  /* An operator over values. NO_TERM where the theory leaves the result to the model's points. */
  Term (*evaluate)(Model *model, Application application);
  /* For operators that do not simply take the values of their arguments. */
  Term (*step)(Model *model, Frame *frame);
  /* For a theory with templates, some of whose values no table can hold, so that their terms are
   * undetermined. `retry` is a second step for a term of any theory that came out undetermined, and
   * `describe` is model_describe for one. */
  Term (*retry)(Model *model, Term term);
  Term (*describe)(Model *model, Term term);
  /* The budget has stopped: ends the steps under way until `open_values` has that size. */
  void (*abandon)(Model *model, uint32_t depth);

  /* These get the theory's part of the model, if it has one. The first frees what the part owns. */
  void (*release)(void *part);
  void (*list_values)(const void *part, IdVec *values);
  /* Chooses the numbers by which elements are shown. */
  void (*number_elements)(const Model *model, const void *part, Permutation *shown);

  /* A number from which on its operators treat all elements of the sort alike, or UINT32_MAX. */
  uint32_t (*extent)(Model *model, Sort declared);
} Semantics;

/* Recursive calls burn fuel, so that every evaluation ends. */
typedef struct Fuel {
  uint32_t allowance;
  int64_t left;
  uint32_t outer_frame; /* of the outermost call under way, from 1 */
  Map inputs;           /* cells, with one more than the calls that each has paid for */
  IdVec called;
  IdVec is_called; /* by symbol */
  Symbol stalled;
} Fuel;

struct Model {
  Terms *terms;
  Domains *domains;
  Budget *budget;
  Map points;
  Map definitions;
  uint32_t definition_count;  /* how often model_define was called */
  Map defaults;               /* by function */
  VEC(IdVec) function_points; /* by symbol */
  Map suggestion_lists;       /* by variable, from 1 */
  VEC(IdVec) suggestions;
  void *parts[THEORY_COUNT];
  bool scanned;             /* the next field is up to date */
  IdVec elements_mentioned; /* by sort: one more than the largest in the model */

  IdVec values;         /* by term; emptied whenever the model changes */
  IdVec valued;         /* the terms that have one, so that emptying takes no longer than filling */
  uint32_t verified;    /* see model_note_verified */
  Map bindings;         /* of variables */
  VEC(Map) open_values; /* for each binder under way, those of open terms under its bindings */
  VEC(Frame) frames;
  IdVec arguments;
  Fuel fuel;
};

/* A theory's own part of the model, which starts as zeros. */
static inline void *model_part(Model *model, TheoryId theory, size_t size) {
  if (!model->parts[theory])
    model->parts[theory] = memory_zeroed(1, size);
  return model->parts[theory];
}

/* The value of an application of this operator at a point that nobody set. */
Term model_default(Model *model, const TermInfo *application);

/* Empties `values`. */
void model_drop_values(Model *model);

/* To be called when the model changes. */
void model_forget_values(Model *model);

/* A step that puts the values of the frame's arguments in `arguments`, and then gives TERM_TRUE. */
Term model_step_arguments(Model *model, Frame *frame);

/* Any permutation of the elements from this number on leaves the model as it is, linear orders
 * aside. UINT32_MAX if no such number is known. */
uint32_t model_mentioned_elements(Model *model, Sort declared);

/* False of a faulty model, which mentions more elements than it gives the sort. */
bool model_elements_fit(Model *model, Sort declared);

/* A constructed value that the model or the caller supplies. Walking it burns no fuel. */
static inline void model_note_input(Model *model, Term value) {
  if (term_op(model->terms, value) == OP_CONSTRUCT)
    map_add(&model->fuel.inputs, value);
}

static inline void model_keep_value(Model *model, Term term, Term value) {
  if (!ids_get(&model->values, term))
    vec_push(model->valued, term);
  ids_set(&model->values, term, value);
}

static inline Map *model_open_values(const Model *model, Term term) {
  return model->open_values.size && term_is_open(model->terms, term) ? &vec_top(model->open_values)
                                                                     : NULL;
}

/* The term's value if it is known. Otherwise NO_TERM, and the evaluator turns to it next. */
static inline Term model_need(Model *model, Term term) {
  if (term_is_value(model->terms, term))
    return term;
  if (term_op(model->terms, term) == OP_VARIABLE) {
    const Term bound = map_get(&model->bindings, term);
    return bound ? bound : UNDETERMINED;
  }
  const Map *open_values = model_open_values(model, term);
  if (open_values && term_is_sentence(model->terms, term)) {
    const Term truth = ids_get(&model->values, term);
    if (truth && truth != UNDETERMINED)
      return truth;
  }
  const Term value = open_values ? map_get(open_values, term) : ids_get(&model->values, term);
  if (!value)
    vec_push(model->frames, (Frame){.term = term});
  return value;
}

#endif

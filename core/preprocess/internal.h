#ifndef DECORUM_PREPROCESS_INTERNAL_H
#define DECORUM_PREPROCESS_INTERNAL_H

#include "preprocess/theory.h"

enum {
  MARK_LIVE = 1,
  MARK_WAS_LIVE = 2,
  MARK_NORMAL = 4, /* the rewriter made it */
};

typedef struct TermState {
  /* Its normal form under the definitions. That holds during the epoch of `stamp`, and beyond it if
   * that form is live, since no later definition can touch it. */
  Term simplified;
  uint32_t stamp;
  Term definition; /* of an eliminated constant */
  uint32_t marks;
} TermState;

typedef enum ChangeKind {
  CHANGE_SIMPLIFIED,
  CHANGE_DEFINITION,
  CHANGE_LIVE,
  CHANGE_ALIAS,  /* an application to tags became a constant */
  CHANGE_PINNED, /* a recursive function, by its symbol */
  CHANGE_THEORY, /* plus the id of the theory that undoes it */
} ChangeKind;

typedef struct Change {
  uint32_t kind;
  Term term;
} Change;

enum { SORT_SEEN = 1, SORT_COMPARED = 2, SORT_TAGGED = 4 };

typedef struct ScheduledPass {
  const Pass *pass;
  void *state;
} ScheduledPass;

struct Preprocessor {
  Rebuilder simplifier;
  Terms *terms;
  Budget *budget;
  VEC(ScheduledPass) stages[PASS_STAGES]; /* the passes that are switched on */
  void *theory_states[THEORY_COUNT];

  VEC(TermState) states;
  VEC(Change) trail;
  IdVec model_changes; /* the positions on the trail of definitions and aliases */
  uint32_t epoch;      /* advances whenever the definitions change */
  uint32_t live_count;
  IdVec was_live;
  uint64_t revivals;

  IdVec sort_marks;
  bool restart;
  uint32_t restarts;
  IdVec pinned;   /* by symbol */
  IdVec unpinned; /* recursive functions that became live */

  IdVec stack;
};

/* The result moves when a later term is asked for. */
static inline TermState *term_state(Preprocessor *preprocessor, Term term) {
  if (term >= preprocessor->states.size)
    vec_cover(preprocessor->states, terms_count(preprocessor->terms));
  return &preprocessor->states.data[term];
}

void record_change(Preprocessor *preprocessor, ChangeKind kind, Term term);

/* passes.c */
void schedule_passes(Preprocessor *preprocessor);
/* The result of the first pass that has one, or NO_TERM. */
Term run_term_passes(Preprocessor *preprocessor, PassStage stage, Term term);
/* True if there are new definitions, which the conjuncts have yet to be simplified by. */
bool run_batch_passes(Preprocessor *preprocessor, PassStage stage, IdVec *conjuncts);

/* simplify.c. `rebuild` with it gives NO_TERM if the budget stops or a restart is due. */
Rebuilder simplifier_of(Terms *terms, Budget *budget);
TermPass split_record;

/* tags.c */
void note_compared_sorts(Preprocessor *preprocessor, Term term);
TermPass alias_for_tags;
void number_tags(Preprocessor *preprocessor, Model *model);

BatchPass eliminate_constants;
BatchPass learn_common_equalities;

/* live.c */
/* With all its subterms. */
void preprocessor_make_live(Preprocessor *preprocessor, Term formula);
/* Appends the constants that a recursive function uses, itself or through other functions. */
void list_body_constants(const Terms *terms, Symbol function, IdVec *constants);
bool pin_recursive_definitions(Preprocessor *preprocessor, IdVec *formulas);

#endif

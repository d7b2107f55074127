/* Preprocessing passes: what a theory gives the preprocessor, and what it gets back.
 * passes.c has the passes that belong to no theory. */
#ifndef DECORUM_PREPROCESS_THEORY_H
#define DECORUM_PREPROCESS_THEORY_H

#include "preprocess/preprocess.h"
#include "term/rewrite.h"
#include "term/walk.h"
#include "theory/theory.h"

typedef enum PassStage {
  /* On each term, from the leaves up. The pass returns NO_TERM to keep the term. */
  PASS_DEFINE,   /* a constant that is free and not live, to its definition */
  PASS_SIMPLIFY, /* a normal term to another */
  PASS_EXPAND,   /* a normal term to a raw one, which is simplified in turn */
  /* On the conjuncts of a batch of assertions; tracked formulas are never among them. The pass
   * says whether it changed any. */
  PASS_FIRST,
  PASS_ROUND, /* repeated for as long as that finds definitions */
  PASS_HARD,  /* on all formulas, once their search has proved hard; it only appends */
  PASS_STAGES,
} PassStage;

typedef enum Keeps {
  KEEPS_EQUIVALENCE,
  /* Before PASS_HARD, equivalence still holds under definitions and aliases that the pass records,
   * and that extend a model. So what a batch pass of this kind leaves is simplified again. */
  KEEPS_SATISFIABILITY,
} Keeps;

/* `state` is that of the pass's theory. */
typedef Term TermPass(Preprocessor *preprocessor, void *state, Term term);
typedef bool BatchPass(Preprocessor *preprocessor, void *state, IdVec *conjuncts);

typedef struct Pass {
  const char *name; /* of its switch, and in the trace */
  size_t switch_offset;
  PassStage stage;
  Keeps keeps;
  TermPass *on_term;
  BatchPass *on_batch;
} Pass;

/* The first two members. */
#define PASS_SWITCH(name) #name, offsetof(Options, name)

/* Any pointer may be NULL. */
typedef struct TheoryPreprocessor {
  const Pass *passes; /* ends with a zeroed entry */
  size_t state_size;  /* the state starts zeroed */
  void (*release)(void *state);
  /* Solves a normal equality, or its negation, for an eligible constant. The caller checks that the
   * constant does not occur in the definition. */
  bool (*solve)(Terms *terms, Term formula, bool (*eligible)(void *context, Term constant),
                void *context, Term *constant, Term *definition);
  /* Takes back a change of preprocessor_record, the latest first. */
  void (*undo)(const Terms *terms, void *state, Term term);
} TheoryPreprocessor;

Terms *preprocessor_terms(const Preprocessor *preprocessor);
Budget *preprocessor_budget(const Preprocessor *preprocessor);
void preprocessor_record(Preprocessor *preprocessor, TheoryId theory, Term term);

/* NO_TERM unless the term is an eliminated constant. */
Term preprocessor_definition(const Preprocessor *preprocessor, Term term);
void preprocessor_define(Preprocessor *preprocessor, Term constant, Term definition);

#endif

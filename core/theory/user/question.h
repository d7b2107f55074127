/* What one theory is asked at a final check, and how each part of it follows from the search. */
#ifndef DECORUM_THEORY_USER_QUESTION_H
#define DECORUM_THEORY_USER_QUESTION_H

#include "combine/theory.h"
#include "term/user_theories.h"

/* A literal: an application, or with NO_NODE, that two variables differ. */
typedef struct Fact {
  Node application;
  uint32_t symbol;
  uint32_t first_argument;
  uint32_t result;
} Fact;

typedef struct Question {
  Combiner *combiner;
  const UserTheory *theory;
  IdVec classes; /* by variable: a root */
  IdVec sorts;   /* by variable: a position in the theory's list */
  IdVec values;  /* by variable, after DECORUM_SAT */
  IdVec arguments;
  VEC(Fact) facts;
  VEC(DecorumSizes) sizes; /* by sort */
} Question;

/* Takes the applications of the theory's symbols, as the candidate has them. */
void question_pose(Question *question, const IdVec *applications);
void question_free(Question *question);

/* Asks about all facts but those from `skip` to before `resume`. */
DecorumStatus question_ask(Question *question, uint32_t skip, uint32_t resume);

static inline DecorumStatus question_ask_all(Question *question) {
  return question_ask(question, 0, 0);
}

/* The sizes that the theory allows for a sort. */
static inline DecorumSizes allowed_sizes(const DecorumTheorySort *sort) {
  return (DecorumSizes){MAX(sort->least, 1U), sort->most ? sort->most : DECORUM_INFINITE};
}

/* After DECORUM_UNSAT: adds a clause that rules out the candidate, and as much else as it can.
 * False if it is the infinite size that fails, and no finite bound can be found. */
bool question_refute(Question *question);

#endif

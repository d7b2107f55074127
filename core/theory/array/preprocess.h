/* The preprocessing of *memories*: arrays from bit-vectors to bit-vectors or Booleans. */
#ifndef DECORUM_THEORY_ARRAY_PREPROCESS_H
#define DECORUM_THEORY_ARRAY_PREPROCESS_H

#include "preprocess/theory.h"

typedef struct Memories {
  IdVec expanded;         /* by term: whether it is a read whose multiplexer is paid for */
  uint64_t expanded_bits; /* of those multiplexers and their comparisons */
  IdVec users;            /* live terms with a constant memory as an argument, in order */
} Memories;

bool is_memory(const Terms *terms, Term term);

/* retire.c */
void track_memory_user(const Terms *terms, void *state, Term term, bool live);
BatchPass retire_memories;

#endif

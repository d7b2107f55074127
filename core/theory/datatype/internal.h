#ifndef DECORUM_THEORY_DATATYPE_INTERNAL_H
#define DECORUM_THEORY_DATATYPE_INTERNAL_H

#include "combine/candidate.h"
#include "option/trace.h"

typedef struct DatatypeTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  IdVec nodes;     /* of a datatype */
  IdVec observers; /* selectors and testers */
  IdVec decided;   /* testers that became true, and may need their constructor */
  Map done;        /* pairs of a node and the constructor it was given, or zero for its split */
} DatatypeTheory;

/* cycles.c */
void refute_cycles(DatatypeTheory *datatypes);

/* values.c */
void assign_datatype_values(void *theory, Sort sort);

#endif

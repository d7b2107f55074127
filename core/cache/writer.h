/* Writes terms as a section; see records.h. */
#ifndef DECORUM_CACHE_WRITER_H
#define DECORUM_CACHE_WRITER_H

#include "cache/bytes.h"
#include "cache/colour.h"
#include "cache/numbering.h"

typedef enum Admission { REFUSED, ADMITTED, ADMITTED_MARKED } Admission;

/* Starts as {.terms = terms, .numbering = numbering}, with any of the options. */
typedef struct Writer {
  const Terms *terms;
  Numbering *numbering;
  /* Options. */
  const Colours *colours; /* order the arguments of commutative operators */
  Admission (*admit)(void *context, Term term);
  void *context;

  bool declaring;
  Text records;
  Text fields;
  IdVec numbers; /* by term */
  uint32_t count;
  IdVec stack;
  IdVec arguments;
  VEC(Coloured) sorted;
  IdVec bodies; /* the definitions whose bodies are yet to be written */
} Writer;

/* Fills an empty numbering, and appends a section that has the conjuncts as its fields. It holds
 * all that their meaning depends on: sorts, datatypes, signatures and the bodies of definitions. */
void write_conjuncts(Writer *writer, const IdVec *conjuncts, Text *entry);

/* What a field holds for a sort or term. Zero if it needs a name that the numbering lacks, or a
 * term that is refused. */
uint64_t writer_sort(Writer *writer, Sort sort);
uint32_t writer_term(Writer *writer, Term term);

/* Adds the count and the terms as fields. If one cannot be written it adds none, and returns false.
 */
bool writer_put_terms(Writer *writer, const Term *terms, uint32_t count);

/* Appends the section, and frees the writer. */
void writer_finish(Writer *writer, Text *entry);

#endif

/* Reads a section as terms over the reader's own sorts and symbols; see records.h. */
#ifndef DECORUM_CACHE_READER_H
#define DECORUM_CACHE_READER_H

#include "cache/bytes.h"
#include "cache/numbering.h"
#include "model/domain.h"
#include "term/rewrite.h"

/* Starts as {.terms = terms, .numbering = numbering}, with any of the options. */
typedef struct Reader {
  Terms *terms;
  Numbering *numbering;
  /* Options. */
  Domains *domains; /* values must be values under these sizes */
  /* Takes the place of term_make, and may return NO_TERM. */
  Term (*build)(void *context, Application application, bool marked);
  void *context;

  bool declaring;
  Cursor fields;
  IdVec made; /* by number less one; NO_TERM where the numbering has a gap */
  IdVec arguments;
} Reader;

/* Takes a section from `entry`, and makes its terms. */
void reader_open(Reader *reader, Cursor *entry);

/* Frees the reader. False if the section was malformed. */
bool reader_finish(Reader *reader);

/* Each takes a field. */
Sort reader_sort(Reader *reader);
Term reader_term(Reader *reader);

/* Takes what writer_put_terms added, in place of `terms`. False if any of them is NO_TERM. */
bool reader_terms(Reader *reader, IdVec *terms);

/* Takes what write_conjuncts wrote, declares its sorts and symbols anew, and finishes the reader.
 */
bool read_conjuncts(Reader *reader, Cursor *entry, IdVec *conjuncts);

#endif

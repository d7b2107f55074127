/* How terms are stored. A *section* is a block of records and then a block of fields, which mention
 * sorts and terms by number. Records define those, parts first, each starting with one of these
 * tags.
 *
 * A sort is written as twice its number. One that needs no declaration may instead be an odd
 * number: twice the sort, or twice three more than its width, plus one. An argument is written as
 * the distance back to its record.
 */
#ifndef DECORUM_CACHE_RECORDS_H
#define DECORUM_CACHE_RECORDS_H

typedef enum RecordTag {
  RECORD_SORT,         /* kind, then the width or the parts; a datatype's constructors come later */
  RECORD_CONSTRUCTORS, /* sort, count, and for each the count and sorts of its fields */
  RECORD_SYMBOL,       /* kind, range, count, domain */
  RECORD_BODY,         /* symbol, term */
  RECORD_WITNESS,      /* like a term, with its tag as payload and its origin as argument */
  /* This, plus twice the operator, plus one if it is marked; then sort, payload, count, and the
   * arguments or words. A table's arguments are its default, and then indices and cells in turn. */
  RECORD_TERM,
} RecordTag;

#endif

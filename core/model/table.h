/* Values of containers: a default cell, and the finitely many cells that differ from it.
 *
 * An OP_TABLE holds the default and, unless there are none, the other cells as a tree of OP_CELLS.
 * The tree is a treap whose priorities are hashes of the indices, so its shape depends on its
 * contents alone: equal tables are one term, and an update takes logarithmic time.
 *
 * Where the class of the sort does not fix the default, a table over a finite index sort could be
 * written with several; domain_settle picks one.
 */
#ifndef DECORUM_MODEL_TABLE_H
#define DECORUM_MODEL_TABLE_H

#include "term/term.h"

Term table_constant(Terms *terms, Sort sort, Term default_cell);
Term table_get(const Terms *terms, Term table, Term index);
Term table_put(Terms *terms, Term table, Term index, Term cell);

/* The same as putting each of `entries`, which are index, cell, index, cell, with different
 * indices. It makes no tables in between where it can, and may reorder and drop entries. */
Term table_put_all(Terms *terms, Term table, IdVec *entries);

static inline Term table_default(const Terms *terms, Term table) {
  return term_arg(terms, table, 0);
}

/* How many cells differ from the default. */
uint32_t table_size(const Terms *terms, Term table);

/* Appends those cells as index, cell, index, cell, in the order of the indices' ids. */
void table_entries(const Terms *terms, Term table, IdVec *entries);

#endif

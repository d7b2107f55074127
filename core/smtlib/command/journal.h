/* The text of the commands that are still in scope, from which the assertion stack can be rebuilt.
 *
 * Scoped commands form a stack that `pop` shortens. Global declarations are kept apart, with notes
 * of where they fell among the others, because a later declaration can overload an earlier name.
 */
#ifndef DECORUM_SMTLIB_COMMAND_JOURNAL_H
#define DECORUM_SMTLIB_COMMAND_JOURNAL_H

#include "util/text.h"
#include "util/vector.h"

/* The scoped text from `scoped` on came after the global text before `global`. */
typedef struct Splice {
  size_t scoped;
  size_t global;
} Splice;

/* A zeroed journal is empty. */
typedef struct Journal {
  Text scoped;
  Text global;
  VEC(Splice) splices;
} Journal;

void journal_add(Journal *journal, bool global, const char *text, size_t length);

/* Keeps that many bytes of the scoped text. */
void journal_truncate(Journal *journal, size_t size);

/* Appends all commands, in the order in which they came. */
void journal_script(const Journal *journal, Text *script);
void journal_free(Journal *journal);

#endif

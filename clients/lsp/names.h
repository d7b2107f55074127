/* What the names at a place in a script mean. Sorts and terms have separate names. */
#ifndef DECORUM_LSP_NAMES_H
#define DECORUM_LSP_NAMES_H

#include "clients/lsp/script.h"
#include "clients/lsp/vocabulary.h"

/* The kind of word that belongs at a place. */
WordKind names_expected(const Script *script, Place place);

/* Appends the definitions of that kind which are in scope, the innermost and latest first. */
void names_in_scope(const Script *script, Place place, Definitions *found);

/* Appends what the place's atom means: one definition, or each overloading of a function. */
void names_resolve(const Script *script, Place place, Definitions *found);

/* Appends "Int", "(Int Bool) -> Int", or nothing if the text does not say. */
void names_write_sort(const Script *script, const Definition *definition, Buffer *text);

#endif

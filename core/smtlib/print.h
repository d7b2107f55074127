/* Sorts, terms and values as text that reads back as the same thing. */
#ifndef DECORUM_SMTLIB_PRINT_H
#define DECORUM_SMTLIB_PRINT_H

#include "smtlib/parser.h"

/* Adds bars where they are needed. */
void print_symbol(Text *text, const char *name);

/* A string literal of one line. */
void print_string(Text *text, const char *content);

/* Stops, and returns false, once it has added more than `limit` bytes. */
bool print_sort(Text *text, const Terms *terms, Sort sort, size_t limit);

/* These record a failure in the parser if the budget runs out, or the text is over the limit. */
bool print_whole_sort(Parser *parser, Text *text, Sort sort);

/* Subterms are shared through `let` if the plain text would be much longer. */
bool print_term(Parser *parser, Text *text, Term term);

/* All that comes before a term's arguments, or the whole of a leaf. For print_term. */
bool print_head(Parser *parser, Text *text, Term term);

/* The same term with its tables spelled as stores and unions, and its aliases as what they stand
 * for. NO_TERM if the budget runs out. */
Term spell_out(Parser *parser, Term term);

/* Whether it is a leaf that spell_out would leave alone. */
bool is_spelled(const Terms *terms, Term term);

#endif

/* The words of the input language, as hover and completion explain them. */
#ifndef DECORUM_LSP_VOCABULARY_H
#define DECORUM_LSP_VOCABULARY_H

#include "protocol/buffer.h"

typedef enum WordKind { WORD_COMMAND, WORD_SORT, WORD_TERM, WORD_KEYWORD } WordKind;

typedef struct Word {
  const char *name;
  const char *usage;
  const char *summary;
} Word;

/* Ends with a word whose name is NULL. */
const Word *vocabulary(WordKind kind);

const Word *vocabulary_find(Span name, WordKind kind);

#endif

/* Interned symbols. A name's record says what it means right now, so a look-up costs one hash. */
#ifndef DECORUM_SMTLIB_NAMES_H
#define DECORUM_SMTLIB_NAMES_H

#include "term/signature.h"

typedef uint32_t Name;

/* The reserved words are the first names. Between bars, they are ordinary symbols. */
enum {
  NO_NAME,
  NAME_LET,
  NAME_FORALL,
  NAME_EXISTS,
  NAME_MATCH,
  NAME_BANG,
  NAME_UNDERSCORE,
  NAME_AS,
  NAME_PAR,
  LAST_RESERVED_WORD = NAME_PAR,
  /* These cannot be declared again. */
  NAME_TRUE,
  NAME_FALSE,
  NAME_NOT,
  NAME_AND,
  NAME_OR,
  NAME_XOR,
  NAME_IMPLIES,
  NAME_EQUAL,
  NAME_DISTINCT,
  NAME_ITE,
  LAST_CORE_NAME = NAME_ITE,
  NAME_BITVEC,
  NAME_IS,
  NAME_UPDATE,
  NAME_UPDATE_FIELD,
  NAME_DIVISIBLE,
  NAME_CARD,
  NAME_NAMED,
  FIRST_FREE_NAME,
};

typedef struct NameInfo {
  const char *text; /* UTF-8 without bars, and with a final NUL */
  uint32_t length;
  Term local;        /* what the innermost let, quantifier, pattern or definition binds it to */
  uint32_t function; /* its newest binding as a function or constant; see smtlib/scope.h */
  uint32_t sort;     /* its newest binding as a sort */
  uint32_t command;  /* one more than its row in the table of commands, once that is known */
  const Signature *signature; /* its meaning in a theory, once that is known */
} NameInfo;

typedef struct Names {
  VEC(NameInfo) infos;
  struct NameSlot *slots;
  uint32_t slot_count;
  Arena arena;
} Names;

void names_init(Names *names);
void names_free(Names *names);

Name names_intern(Names *names, const char *text, size_t length);

/* NO_NAME if it was never interned. */
Name names_find(const Names *names, const char *text, size_t length);

/* The record moves when a new name is interned; its text does not. */
static inline NameInfo *name_info(const Names *names, Name name) {
  assert(name && name < names->infos.size);
  return &names->infos.data[name];
}

#endif

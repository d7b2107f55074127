/* Interned symbols. A name's record says what it means right now, so a look-up costs one hash. */
#ifndef DECORUM_SMTLIB_NAMES_H
#define DECORUM_SMTLIB_NAMES_H

#include "term/signature.h"
#include "util/hash.h"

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
  NAME_IS,
  NAME_UPDATE,
  NAME_UPDATE_FIELD,
  NAME_DIVISIBLE,
  NAME_CARD,
  NAME_LAMBDA,
  NAME_MAP,
  NAME_AS_ARRAY,
  NAME_NAMED,
  NAME_PATTERN,
  NAME_NO_PATTERN,
  NAME_WEIGHT,
  NAME_QID,
  NAME_SKOLEMID,
  NAME_LBLPOS,
  NAME_LBLNEG,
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

enum { SHORT_NAME = sizeof(uint64_t) };

/* The key of a short name is its bytes, so finding one touches no text. A longer one's is a hash.
 */
typedef struct NameSlot {
  uint64_t key;
  uint32_t length;
  Name name;
} NameSlot;

typedef struct Names {
  VEC(NameInfo) infos;
  NameSlot *slots;
  uint32_t slot_count;
  Arena arena;
} Names;

void names_init(Names *names);
void names_free(Names *names);

Name names_intern(Names *names, const char *text, size_t length);
Name names_intern_keyed(Names *names, const char *text, size_t length, uint64_t key);

/* NO_NAME if it was never interned. */
Name names_find(const Names *names, const char *text, size_t length);

static inline uint64_t name_word(const void *bytes) {
  uint64_t word = 0;
  memcpy(&word, bytes, sizeof word);
  return word;
}

static inline uint32_t names_home(const Names *names, uint64_t key) {
  return hash_word(key) & (names->slot_count - 1);
}

/* The reader's names_intern. Eight bytes can be loaded from `text`, however short the name is. */
static inline Name names_intern_token(Names *names, const char *text, size_t length) {
  static const unsigned char ones[2 * SHORT_NAME] = {255, 255, 255, 255, 255, 255, 255, 255};
  if (length > SHORT_NAME)
    return names_intern(names, text, length);
  const uint64_t key = name_word(text) & name_word(ones + SHORT_NAME - length);
  const NameSlot *slot = &names->slots[names_home(names, key)];
  if (slot->key == key && slot->length == length)
    return slot->name;
  return names_intern_keyed(names, text, length, key);
}

/* The record moves when a new name is interned; its text does not. */
static inline NameInfo *name_info(const Names *names, Name name) {
  assert(name && name < names->infos.size);
  return &names->infos.data[name];
}

#endif

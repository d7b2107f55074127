#include "smtlib/names.h"

enum { INITIAL_SLOTS = 128 };

/* Of any name, short or long, wherever it lies. */
static uint64_t key_of(const char *text, size_t length) {
  if (length <= SHORT_NAME) {
    char padded[sizeof(uint64_t)] = {0};
    for (size_t i = 0; i < length; i++)
      padded[i] = text[i];
    return name_word(padded);
  }
  uint64_t state = length;
  for (size_t i = 0; i + sizeof(uint64_t) < length; i += sizeof(uint64_t))
    state = hash_step(state, name_word(text + i));
  return hash_step(state, name_word(text + length - sizeof(uint64_t)));
}

static NameSlot *find_slot(const Names *names, const char *text, size_t length, uint64_t key) {
  for (uint32_t index = names_home(names, key);; index = (index + 1) & (names->slot_count - 1)) {
    NameSlot *slot = &names->slots[index];
    if (!slot->name ||
        (slot->key == key && slot->length == length &&
         (length <= SHORT_NAME || !memcmp(name_info(names, slot->name)->text, text, length))))
      return slot;
  }
}

static void grow_slots(Names *names) {
  NameSlot *old = names->slots;
  const uint32_t old_count = names->slot_count;
  if (old_count > UINT32_MAX / 4)
    memory_exhausted();
  names->slot_count *= old_count < 1 << 15 ? 4 : 2;
  names->slots = memory_zeroed(names->slot_count, sizeof *old);
  for (uint32_t i = 0; i < old_count; i++) {
    if (!old[i].name)
      continue;
    uint32_t index = names_home(names, old[i].key);
    while (names->slots[index].name)
      index = (index + 1) & (names->slot_count - 1);
    names->slots[index] = old[i];
  }
  free(old);
}

Name names_intern_keyed(Names *names, const char *text, size_t length, uint64_t key) {
  NameSlot *slot = find_slot(names, text, length, key);
  if (slot->name)
    return slot->name;
  const Name name = names->infos.size;
  const char *copy = arena_copy_string(&names->arena, text, length);
  vec_push(names->infos, (NameInfo){.text = copy, .length = (uint32_t)length});
  *slot = (NameSlot){key, (uint32_t)length, name};
  if (names->infos.size > names->slot_count / 2)
    grow_slots(names);
  return name;
}

Name names_intern(Names *names, const char *text, size_t length) {
  return names_intern_keyed(names, text, length, key_of(text, length));
}

Name names_find(const Names *names, const char *text, size_t length) {
  return find_slot(names, text, length, key_of(text, length))->name;
}

void names_init(Names *names) {
  static const char *const known[FIRST_FREE_NAME] = {
      [NAME_LET] = "let",
      [NAME_FORALL] = "forall",
      [NAME_EXISTS] = "exists",
      [NAME_MATCH] = "match",
      [NAME_BANG] = "!",
      [NAME_UNDERSCORE] = "_",
      [NAME_AS] = "as",
      [NAME_PAR] = "par",
      [NAME_TRUE] = "true",
      [NAME_FALSE] = "false",
      [NAME_NOT] = "not",
      [NAME_AND] = "and",
      [NAME_OR] = "or",
      [NAME_XOR] = "xor",
      [NAME_IMPLIES] = "=>",
      [NAME_EQUAL] = "=",
      [NAME_DISTINCT] = "distinct",
      [NAME_ITE] = "ite",
      [NAME_IS] = "is",
      [NAME_UPDATE] = "update",
      [NAME_UPDATE_FIELD] = "update-field",
      [NAME_DIVISIBLE] = "divisible",
      [NAME_CARD] = "fmf.card",
      [NAME_LAMBDA] = "lambda",
      [NAME_MAP] = "map",
      [NAME_AS_ARRAY] = "as-array",
      [NAME_NAMED] = ":named",
      [NAME_PATTERN] = ":pattern",
      [NAME_NO_PATTERN] = ":no-pattern",
      [NAME_WEIGHT] = ":weight",
      [NAME_QID] = ":qid",
      [NAME_SKOLEMID] = ":skolemid",
      [NAME_LBLPOS] = ":lblpos",
      [NAME_LBLNEG] = ":lblneg",
  };
  *names = (Names){.slot_count = INITIAL_SLOTS};
  names->slots = memory_zeroed(INITIAL_SLOTS, sizeof(NameSlot));
  vec_cover(names->infos, 1);
  for (Name name = 1; name < FIRST_FREE_NAME; name++)
    names_intern(names, known[name], strlen(known[name]));
}

void names_free(Names *names) {
  vec_free(names->infos);
  free(names->slots);
  arena_free(&names->arena);
}

#include "smtlib/names.h"

#include "util/hash.h"

enum { INITIAL_SLOTS = 256 };

typedef struct NameSlot {
  uint32_t hash;
  Name name;
} NameSlot;

static uint64_t load64(const char *bytes) {
  uint64_t word = 0;
  memcpy(&word, bytes, sizeof word);
  return word;
}

static uint32_t load32(const char *bytes) {
  uint32_t word = 0;
  memcpy(&word, bytes, sizeof word);
  return word;
}

/* Up to eight bytes in one word, from loads that may overlap. With the length it is one-to-one. */
static inline uint64_t load_short(const char *text, size_t length) {
  if (length >= 4)
    return (uint64_t)load32(text) << 32 | load32(text + length - 4);
  if (!length)
    return 0;
  const unsigned char *bytes = (const unsigned char *)text;
  return (uint32_t)bytes[0] << 16 | (uint32_t)bytes[length / 2] << 8 | bytes[length - 1];
}

static inline uint32_t hash_name(const char *text, size_t length) {
  if (length <= 8)
    return hash_finish(hash_step(length << 56, load_short(text, length)));
  uint64_t state = length;
  for (size_t i = 0; i + 8 < length; i += 8)
    state = hash_step(state, load64(text + i));
  return hash_finish(hash_step(state, load64(text + length - 8)));
}

static inline bool same_text(const NameInfo *info, const char *text, size_t length) {
  if (info->length != length)
    return false;
  if (length <= 8)
    return load_short(info->text, length) == load_short(text, length);
  return !memcmp(info->text, text, length);
}

static inline NameSlot *find_slot(const Names *names, const char *text, size_t length,
                                  uint32_t hash) {
  const uint32_t mask = names->slot_count - 1;
  for (uint32_t index = hash & mask;; index = (index + 1) & mask) {
    NameSlot *slot = &names->slots[index];
    if (!slot->name ||
        (slot->hash == hash && same_text(name_info(names, slot->name), text, length)))
      return slot;
  }
}

static void grow_slots(Names *names) {
  if (names->slot_count > UINT32_MAX / 4)
    memory_exhausted();
  const uint32_t count = 4 * names->slot_count;
  NameSlot *slots = memory_zeroed(count, sizeof *slots);
  for (uint32_t i = 0; i < names->slot_count; i++) {
    if (!names->slots[i].name)
      continue;
    uint32_t index = names->slots[i].hash & (count - 1);
    while (slots[index].name)
      index = (index + 1) & (count - 1);
    slots[index] = names->slots[i];
  }
  free(names->slots);
  names->slots = slots;
  names->slot_count = count;
}

__attribute__((noinline)) static Name add_name(Names *names, NameSlot *slot, const char *text,
                                               size_t length) {
  const Name name = names->infos.size;
  const char *copy = arena_copy_string(&names->arena, text, length);
  vec_push(names->infos, (NameInfo){.text = copy, .length = (uint32_t)length});
  *slot = (NameSlot){hash_name(text, length), name};
  if (names->infos.size > names->slot_count / 8 * 5)
    grow_slots(names);
  return name;
}

Name names_intern(Names *names, const char *text, size_t length) {
  NameSlot *slot = find_slot(names, text, length, hash_name(text, length));
  return slot->name ? slot->name : add_name(names, slot, text, length);
}

Name names_find(const Names *names, const char *text, size_t length) {
  return find_slot(names, text, length, hash_name(text, length))->name;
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
      [NAME_BITVEC] = "BitVec",
      [NAME_IS] = "is",
      [NAME_UPDATE] = "update",
      [NAME_UPDATE_FIELD] = "update-field",
      [NAME_DIVISIBLE] = "divisible",
      [NAME_CARD] = "fmf.card",
      [NAME_NAMED] = ":named",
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

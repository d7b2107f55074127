#include "option/option.h"

#include "util/hash.h"
#include "util/memory.h"

#include <string.h>

const Options default_options = {
#define OPTION(name, value, ...) .name = (value),
#define SWITCH(name, value, ...) .name = (value),
#include "catalog/catalog.def"
};

static const OptionInfo table[] = {
#define OPTION(name, value, least, most, effect, meaning)                                          \
  {#name, offsetof(Options, name), false, least, most, EFFECT_##effect, meaning},
#define SWITCH(name, value, effect, meaning)                                                       \
  {#name, offsetof(Options, name), true, 0, 1, EFFECT_##effect, meaning},
#include "catalog/catalog.def"
};

const OptionInfo *option_at(size_t number) {
  return number < COUNT_OF(table) ? &table[number] : NULL;
}

const OptionInfo *option_named(const char *name, size_t length) {
  for (const OptionInfo *option = table; option < table + COUNT_OF(table); option++) {
    size_t i = 0;
    while (i < length && option->name[i] && option->name[i] == (name[i] == '-' ? '_' : name[i]))
      i++;
    if (i == length && !option->name[i])
      return option;
  }
  return NULL;
}

bool options_search_alike(const Options *a, const Options *b) {
  if (!memcmp(a, b, offsetof(Options, tracer)))
    return true;
  for (const OptionInfo *option = table; option < table + COUNT_OF(table); option++)
    if (option->effect != EFFECT_SCRIPT && option_get(a, option) != option_get(b, option))
      return false;
  return true;
}

/* A sum, so that it does not depend on the order of the table. */
uint64_t options_fingerprint(const Options *options) {
  uint64_t sum = 0;
  for (const OptionInfo *option = table; option < table + COUNT_OF(table); option++) {
    const uint32_t value = option_get(options, option);
    if (option->effect == EFFECT_ANSWER && value != option_get(&default_options, option))
      sum += hash_step(hash_step(1, hash_bytes(option->name, strlen(option->name))), value);
  }
  return sum;
}

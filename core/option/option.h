/* The table of options. Each row of the catalog is a field of Options, and is read as one:
 * `options->sat_restart_margin`. Users spell the name with hyphens.
 *
 * The options that a solver was made with stay the same for as long as it lives.
 */
#ifndef DECORUM_OPTION_OPTION_H
#define DECORUM_OPTION_OPTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum Effect {
  EFFECT_SCRIPT, /* on commands and their output; no solver reads it */
  EFFECT_SPEED,  /* on how long a check takes, and on which model or core it finds */
  EFFECT_ANSWER, /* also on whether a check without limits has an answer; a cache's keys cover it */
} Effect;

/* See option/trace.h. */
typedef struct Tracer {
  uint64_t modules;
  void (*write)(void *context, const char *line);
  void *context;
} Tracer;

typedef struct Options {
#define OPTION(name, ...) uint32_t name;
#define SWITCH(name, ...) uint32_t name;
#include "catalog/catalog.def"
  Tracer tracer;
} Options;

typedef struct OptionInfo {
  const char *name; /* of the field */
  size_t offset;
  bool is_switch;
  uint32_t least;
  uint32_t most;
  Effect effect;
  const char *meaning;
} OptionInfo;

extern const Options default_options;

/* NULL after the last. */
const OptionInfo *option_at(size_t number);

/* NULL if there is none. A hyphen stands for an underscore. */
const OptionInfo *option_named(const char *name, size_t length);

static inline uint32_t option_get(const Options *options, const OptionInfo *option) {
  return *(const uint32_t *)((const char *)options + option->offset);
}

static inline void option_set(Options *options, const OptionInfo *option, uint32_t value) {
  *(uint32_t *)((char *)options + option->offset) = value;
}

/* Whether a solver would notice no difference. */
bool options_search_alike(const Options *a, const Options *b);

/* A hash of the options of EFFECT_ANSWER that are not at their defaults; zero if there are none. */
uint64_t options_fingerprint(const Options *options);

#endif

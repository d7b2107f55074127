/* A journal kept from events alone, as decorum.h tells a host to keep one. */
#ifndef DECORUM_TESTS_API_JOURNAL_H
#define DECORUM_TESTS_API_JOURNAL_H

#include "decorum.h"
#include "util/text.h"
#include "util/vector.h"

typedef struct HostEntry {
  Text text;
  uint32_t depth; /* at which it was accepted; a push has the depth before it */
  uint32_t levels;
  bool global;
} HostEntry;

typedef VEC(HostEntry) HostJournal;

/* Drops what is not global from `depth` on, and shortens a push that reaches beyond it. */
static inline void host_journal_drop(HostJournal *journal, uint32_t depth, bool globals_too) {
  uint32_t kept = 0;
  vec_each (entry, *journal) {
    const bool open = entry->levels ? entry->depth + 1 < depth : entry->depth < depth;
    if (open && entry->levels)
      entry->levels = MIN(entry->levels, depth - 1 - entry->depth);
    if (open || (entry->global && !globals_too))
      journal->data[kept++] = *entry;
    else
      text_free(&entry->text);
  }
  journal->size = kept;
}

static inline void host_journal_note(HostJournal *journal, const DecorumEvent *event) {
  HostEntry entry = {.depth = event->depth, .global = event->effect == DECORUM_EFFECT_GLOBAL};
  if (event->effect == DECORUM_EFFECT_SCOPED || entry.global) {
    text_append(&entry.text, event->text, event->length);
    vec_push(*journal, entry);
  } else if (event->effect == DECORUM_EFFECT_PUSH && event->levels) {
    vec_push(*journal, (HostEntry){.depth = event->depth - event->levels, .levels = event->levels});
  } else if (event->effect == DECORUM_EFFECT_POP) {
    host_journal_drop(journal, event->depth + 1, false);
  } else if (event->effect == DECORUM_EFFECT_RESET_ASSERTIONS ||
             event->effect == DECORUM_EFFECT_RESET) {
    host_journal_drop(journal, 0, event->effect == DECORUM_EFFECT_RESET);
  }
}

static inline void host_journal_script(const HostJournal *journal, Text *script) {
  vec_each (entry, *journal) {
    if (entry->levels)
      text_format(script, "(push %u)", entry->levels);
    text_append(script, entry->text.data, entry->text.size);
  }
}

static inline void host_journal_free(HostJournal *journal) {
  host_journal_drop(journal, 0, true);
  vec_free(*journal);
}

#endif

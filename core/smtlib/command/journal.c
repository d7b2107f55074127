#include "smtlib/command/journal.h"

void journal_add(Journal *journal, bool global, const char *text, size_t length) {
  const size_t spliced = journal->splices.size ? vec_top(journal->splices).global : 0;
  if (!global && spliced < journal->global.size)
    vec_push(journal->splices, (Splice){journal->scoped.size, journal->global.size});
  text_append(global ? &journal->global : &journal->scoped, text, length);
}

void journal_truncate(Journal *journal, size_t size) {
  journal->scoped.size = size;
  while (journal->splices.size && vec_top(journal->splices).scoped >= size)
    journal->splices.size--;
}

static void append_range(Text *script, const Text *source, size_t from, size_t to) {
  if (from < to)
    text_append(script, source->data + from, to - from);
}

void journal_script(const Journal *journal, Text *script) {
  Splice done = {0};
  vec_each (splice, journal->splices) {
    append_range(script, &journal->scoped, done.scoped, splice->scoped);
    append_range(script, &journal->global, done.global, splice->global);
    done = *splice;
  }
  append_range(script, &journal->scoped, done.scoped, journal->scoped.size);
  append_range(script, &journal->global, done.global, journal->global.size);
}

void journal_free(Journal *journal) {
  text_free(&journal->scoped);
  text_free(&journal->global);
  vec_free(journal->splices);
}

#include "server/daemon/journal.h"

typedef struct Segment {
  ChangeKind kind; /* CHANGE_SCOPED, CHANGE_GLOBAL or CHANGE_PUSH */
  uint32_t levels;
  size_t start;
  size_t size;
} Segment;

static Segment *segment_at(const Journal *journal, size_t index) {
  return (Segment *)journal->segments.data + index;
}

static size_t segment_count(const Journal *journal) {
  return journal->segments.size / sizeof(Segment);
}

/* Accounts for the text from `start` to the end. */
static void cover(Journal *journal, ChangeKind kind, uint32_t levels, size_t start) {
  const size_t count = segment_count(journal);
  const Segment segment = {kind, levels, start, journal->text.size - start};
  if (count && kind != CHANGE_PUSH && segment_at(journal, count - 1)->kind == kind)
    segment_at(journal, count - 1)->size += segment.size;
  else
    buffer_append(&journal->segments, &segment, sizeof segment);
}

static void add_commands(Journal *journal, ChangeKind kind, Span text) {
  const size_t start = journal->text.size;
  buffer_span_append(&journal->text, text);
  buffer_byte(&journal->text, '\n');
  cover(journal, kind, 0, start);
}

static void push(Journal *journal, uint32_t levels) {
  if (!levels)
    return;
  const size_t start = journal->text.size;
  buffer_text(&journal->text, "(push ");
  buffer_number(&journal->text, levels);
  buffer_text(&journal->text, ")\n");
  cover(journal, CHANGE_PUSH, levels, start);
  journal->depth += levels;
}

/* Drops the segments from `first` on, but for the global ones. */
static void cut(Journal *journal, size_t first) {
  const size_t count = segment_count(journal);
  if (first == count)
    return;
  journal->text.size = segment_at(journal, first)->start;
  journal->segments.size = first * sizeof(Segment);
  for (size_t i = first; i < count; i++) {
    const Segment segment = *segment_at(journal, i);
    journal->depth -= segment.levels;
    if (segment.kind != CHANGE_GLOBAL)
      continue;
    const size_t start = journal->text.size;
    memmove(journal->text.data + start, journal->text.data + segment.start, segment.size);
    journal->text.size += segment.size;
    cover(journal, CHANGE_GLOBAL, 0, start);
  }
  buffer_trim(&journal->text);
  buffer_trim(&journal->segments);
}

static bool pop(Journal *journal, uint32_t levels) {
  if (levels > journal->depth)
    return false;
  size_t first = segment_count(journal);
  uint64_t closed = 0;
  while (closed < levels)
    closed += segment_at(journal, --first)->levels;
  cut(journal, first);
  push(journal, (uint32_t)(closed - levels));
  return true;
}

static bool apply(Journal *journal, Change change) {
  switch (change.kind) {
  case CHANGE_SCOPED:
  case CHANGE_GLOBAL:
    add_commands(journal, change.kind, change.text);
    return true;
  case CHANGE_PUSH:
    push(journal, change.number);
    return true;
  case CHANGE_POP:
    return pop(journal, change.number);
  case CHANGE_RESET_ASSERTIONS:
    cut(journal, 0);
    return true;
  case CHANGE_RESET:
    journal_free(journal);
    return true;
  default:
    return !change_is_of_journal(change);
  }
}

bool journal_apply(Journal *journal, Span changes) {
  Change change;
  while (change_read(&changes, &change))
    if (!apply(journal, change))
      return false;
  return !changes.size;
}

void journal_write_changes(const Journal *journal, Buffer *changes) {
  for (size_t i = 0; i < segment_count(journal); i++) {
    const Segment *segment = segment_at(journal, i);
    const Span commands = {journal->text.data + segment->start, segment->size - 1};
    change_write(changes,
                 (Change){segment->kind, segment->levels, segment->levels ? (Span){0} : commands});
  }
}

Growth journal_growth(Span changes) {
  Growth growth = {0};
  ChangeKind last = CHANGE_PUSH;
  Change change;
  while (change_read(&changes, &change)) {
    if (!change_is_of_journal(change))
      continue;
    const size_t bytes = change_journal_bytes(change);
    const bool starts_segment = bytes && (change.kind != last || change.kind == CHANGE_PUSH);
    growth.text += bytes;
    growth.memory += bytes + (starts_segment ? sizeof(Segment) : 0);
    growth.encoded += CHANGE_HEADER_BYTES + change.text.size;
    last = change.kind;
  }
  return growth;
}

Journal journal_copy(const Journal *journal) {
  Journal copy = {.depth = journal->depth};
  buffer_assign(&copy.text, buffer_span(&journal->text));
  buffer_assign(&copy.segments, buffer_span(&journal->segments));
  return copy;
}

void journal_free(Journal *journal) {
  buffer_free(&journal->text);
  buffer_free(&journal->segments);
  journal->depth = 0;
}

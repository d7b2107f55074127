#include "clients/batch/task/script.h"

#include <stdlib.h>

static size_t read_text(void *context, char *buffer, size_t capacity) {
  Span *unread = context;
  const size_t count = unread->size < capacity ? unread->size : capacity;
  if (count)
    memcpy(buffer, unread->data, count);
  *unread = span_from(*unread, count);
  return count;
}

void commands_open(Commands *commands, Span text) {
  *commands = (Commands){.unread = text};
  commands->splitter = decorum_splitter_new(read_text, &commands->unread);
}

bool commands_next(Commands *commands) {
  return !commands->current.exit && decorum_splitter_next(commands->splitter, &commands->current);
}

void commands_close(Commands *commands) {
  decorum_splitter_free(commands->splitter);
}

bool status_parse(Span name, DecorumStatus *status) {
  static const DecorumStatus all[] = {DECORUM_SAT, DECORUM_UNSAT, DECORUM_UNKNOWN};
  for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
    if (span_equal(name, span_of(decorum_status_name(all[i])))) {
      *status = all[i];
      return true;
    }
  }
  return false;
}

static bool is_delimiter(char byte) {
  return byte == '|' || byte == '"';
}

/* Takes a word from `rest`. Bars and quotes around it count as blanks. */
static Span take_word(Span *rest) {
  const char *end = rest->data + rest->size;
  const char *start = command_skip_blanks(rest->data, end);
  while (start < end && is_delimiter(*start))
    start = command_skip_blanks(start + 1, end);
  const char *after = start;
  while (after < end && !is_delimiter(*after) && command_skip_blanks(after, end) == after)
    after++;
  *rest = (Span){after, (size_t)(end - after)};
  return (Span){start, (size_t)(after - start)};
}

static void note_fault(Script *script, Position position, const char *fault) {
  if (script->fault)
    return;
  script->fault = fault;
  script->fault_position = position;
}

void script_read(Script *script, Span source, DecorumStatus expected) {
  *script = (Script){0};
  Buffer checks = {0};
  DecorumStatus stated = DECORUM_UNKNOWN;
  Position end = {1, 1};
  Commands commands;
  commands_open(&commands, source);
  while (commands_next(&commands)) {
    const Position position = {commands.current.line, commands.current.column};
    CommandHead head = command_head(&commands.current);
    layout_append(&script->text, &end, &commands.current);
    if (command_is_check(head)) {
      const ScriptCheck check = {position, expected != DECORUM_UNKNOWN ? expected : stated};
      buffer_append(&checks, &check, sizeof check);
      stated = DECORUM_UNKNOWN;
    } else if (command_is(head, "set-info") &&
               span_equal(take_word(&head.arguments), span_of(":status")) &&
               !status_parse(take_word(&head.arguments), &stated)) {
      note_fault(script, position, ":status takes sat, unsat or unknown");
    }
  }
  commands_close(&commands);
  script->checks = (ScriptCheck *)(void *)checks.data;
  script->check_count = checks.size / sizeof *script->checks;
  script->expects_in_vain =
      !checks.size && (expected != DECORUM_UNKNOWN || stated != DECORUM_UNKNOWN);
}

void script_free(Script *script) {
  buffer_free(&script->text);
  free(script->checks);
  *script = (Script){0};
}

Span script_before(const Script *script, Position position) {
  Buffer copy = {0};
  Position end = {1, 1};
  size_t size = 0;
  Commands commands;
  commands_open(&commands, buffer_span(&script->text));
  while (commands_next(&commands)) {
    const DecorumCommand *command = &commands.current;
    if (command->line > position.line ||
        (command->line == position.line && command->column > position.column))
      break;
    size = copy.size;
    layout_append(&copy, &end, command);
  }
  commands_close(&commands);
  buffer_free(&copy);
  return (Span){script->text.data, size < script->text.size ? size : script->text.size};
}

#include "protocol/command.h"

#include <ctype.h>
#include <string.h>

const char *command_skip_blanks(const char *at, const char *end) {
  const Span mark = span_of("\xef\xbb\xbf");
  for (bool comment = false; at < end; at++) {
    comment = *at == ';' || (comment && *at != '\n' && *at != '\r');
    if (span_starts_with((Span){at, (size_t)(end - at)}, mark))
      at += mark.size - 1;
    else if (!comment && !isspace((unsigned char)*at) && *at != '\32')
      break;
  }
  return at;
}

static bool is_in_symbol(char byte) {
  return isalnum((unsigned char)byte) || (byte && strchr("~!@$%^&*_-+=<>.?/", byte));
}

CommandHead command_head(const DecorumCommand *command) {
  if (command->length < 2 || command->text[0] != '(')
    return (CommandHead){0};
  const char *end = command->text + command->length;
  end -= end[-1] == ')';
  const char *name = command_skip_blanks(command->text + 1, end);
  const char *after = name;
  while (after < end && is_in_symbol(*after))
    after++;
  const char *arguments = command_skip_blanks(after, end);
  return (CommandHead){{name, (size_t)(after - name)}, {arguments, (size_t)(end - arguments)}};
}

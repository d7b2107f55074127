#include "protocol/command.h"

#include <ctype.h>

static const char *skip_blanks(const char *at, const char *end) {
  for (bool comment = false; at < end; at++) {
    comment = *at == ';' || (comment && *at != '\n' && *at != '\r');
    if (!comment && !isspace((unsigned char)*at))
      break;
  }
  return at;
}

CommandHead command_head(const DecorumCommand *command) {
  if (command->length < 2 || command->text[0] != '(')
    return (CommandHead){0};
  const char *end = command->text + command->length - 1;
  const char *name = skip_blanks(command->text + 1, end);
  const bool quoted = name < end && *name == '|';
  name += quoted;
  const char *after = name;
  while (after < end && (isalnum((unsigned char)*after) || *after == '-'))
    after++;
  const char *arguments = skip_blanks(after + (quoted && after < end), end);
  return (CommandHead){{name, (size_t)(after - name)}, {arguments, (size_t)(end - arguments)}};
}

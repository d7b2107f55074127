#include "clients/common/layout.h"

#include "protocol/utf8.h"

static void pad(Buffer *text, char blank, size_t count) {
  memset(buffer_reserve(text, count), blank, count);
  text->size += count;
}

void layout_append(Buffer *text, Position *end, const DecorumCommand *command) {
  if (command->line > end->line) {
    pad(text, '\n', command->line - end->line);
    end->column = 1;
  }
  if (command->column > end->column)
    pad(text, ' ', command->column - end->column);
  buffer_append(text, command->text, command->length);
  *end = (Position){command->line, command->column};
  for (size_t i = 0; i < command->length; i++) {
    const char byte = command->text[i];
    if (byte == '\n' || byte == '\r')
      *end = (Position){end->line + !(byte == '\n' && i && command->text[i - 1] == '\r'), 1};
    else
      end->column += !continues_character(byte);
  }
}

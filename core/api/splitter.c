/* Finds the ends of commands exactly as decorum_run does, without understanding them. */
#include "smtlib/lexer.h"
#include "util/memory.h"

#include <string.h>

struct DecorumSplitter {
  Input input;
  Text text;
};

DecorumSplitter *decorum_splitter_new(DecorumRead *read, void *context) {
  DecorumSplitter *splitter = NEW(DecorumSplitter);
  input_open(&splitter->input, &(DecorumScript){.read = read, .context = context});
  return splitter;
}

void decorum_splitter_free(DecorumSplitter *splitter) {
  if (!splitter)
    return;
  input_close(&splitter->input);
  text_free(&splitter->text);
  free(splitter);
}

/* The command has been read to its end, so looking at it again waits for nothing. */
static bool is_exit(Input *input) {
  const uint32_t length = input_offset(input, input->cursor);
  input_rewind(input, 0);
  const bool exit = *input->cursor == '(' && lexer_next(input) == TOKEN_OPEN &&
                    lexer_next(input) == TOKEN_SYMBOL && lexer_spells(input, "exit") &&
                    lexer_next(input) == TOKEN_CLOSE;
  input_rewind(input, length);
  return exit;
}

static bool has_more(const Input *input) {
  const char *at = input->cursor;
  while (*at == ';' || (*at && strchr(" \t\r\n", *at)))
    at += *at == ';' ? strcspn(at, "\r\n") : 1;
  return *at;
}

bool decorum_splitter_next(DecorumSplitter *splitter, DecorumCommand *command) {
  Input *input = &splitter->input;
  if (!lexer_seek_command(input))
    return false;
  lexer_skip_command(input);
  const Place place = input_locate(input, 0);
  const bool exit = is_exit(input);
  *command = (DecorumCommand){input->command, input_offset(input, input->cursor),
                              place.line,     place.column,
                              exit,           has_more(input)};
  if (!is_plain_ascii(command->text, command->length)) {
    splitter->text.size = 0;
    text_append_utf8(&splitter->text, command->text, command->length);
    command->text = splitter->text.data;
    command->length = splitter->text.size;
  }
  return true;
}

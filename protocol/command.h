/* What both ends need to know of an SMT-LIB command without parsing it. */
#ifndef DECORUM_PROTOCOL_COMMAND_H
#define DECORUM_PROTOCOL_COMMAND_H

#include "decorum.h"
#include "protocol/buffer.h"

typedef struct CommandHead {
  Span name;      /* empty unless it starts with a word; a name between bars is none */
  Span arguments; /* from the first, up to the closing parenthesis */
} CommandHead;

CommandHead command_head(const DecorumCommand *command);

/* Skips comments too. As in the solver's lexer, Control-Z and a byte-order mark are blanks. */
const char *command_skip_blanks(const char *at, const char *end);

static inline bool command_is(CommandHead head, const char *name) {
  return span_equal(head.name, span_of(name));
}

static inline bool command_is_check(CommandHead head) {
  return command_is(head, "check-sat") || command_is(head, "check-sat-assuming");
}

#endif

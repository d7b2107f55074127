/* An SMT-LIB file, cut into commands to learn where its checks are and what they should answer. */
#ifndef DECORUM_BATCH_SCRIPT_H
#define DECORUM_BATCH_SCRIPT_H

#include "clients/common/layout.h"
#include "protocol/command.h"

enum { SCRIPT_MAX_BYTES = 256 << 20 };

typedef struct ScriptCheck {
  Position position;
  DecorumStatus expected; /* DECORUM_UNKNOWN where either answer will do */
} ScriptCheck;

typedef struct Script {
  /* The commands up to (exit) in UTF-8, each at the line and column that it had in the file. */
  Buffer text;
  ScriptCheck *checks;
  size_t check_count;
  const char *fault; /* why it makes no sense to run it, or NULL */
  Position fault_position;
  bool expects_in_vain; /* it has an expected answer, but no check at all */
} Script;

/* A :status is about the next check alone. Unless `expected` is DECORUM_UNKNOWN, it holds for
 * every check instead. */
void script_read(Script *script, Span source, DecorumStatus expected);
void script_free(Script *script);

/* The text before the command that holds `position`. */
Span script_before(const Script *script, Position position);

/* False if `name` is none of sat, unsat and unknown. */
bool status_parse(Span name, DecorumStatus *status);

/* Steps through the commands of a text. It must not move while it is open. */
typedef struct Commands {
  DecorumSplitter *splitter;
  Span unread;
  DecorumCommand current;
} Commands;

void commands_open(Commands *commands, Span text);
bool commands_next(Commands *commands);
void commands_close(Commands *commands);

#endif

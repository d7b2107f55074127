/* Keeps a session of the daemon at a chosen command of a script, while the script is being edited.
 *
 * The only way back in a session is a pop. So the replica adds levels of its own, checkpoints, and
 * translates the script's push and pop to allow for them. To go back, it pops the last level that
 * was opened at or before the wanted command, and sends the commands from there. It never runs a
 * check or a query, so going forward costs only reading.
 *
 * Levels slow a search down, so there are few: one at the command that was edited last, and others
 * at growing distances before that command and before the end.
 */
#ifndef DECORUM_LSP_REPLICA_H
#define DECORUM_LSP_REPLICA_H

#include "clients/lsp/script.h"

typedef enum Style {
  STYLE_PLAIN,
  STYLE_PROBING, /* also has the arguments of checks and queries read, to learn of their errors */
  STYLE_NAMING,  /* names every assertion; see replica_named_command */
} Style;

/* One level of the session. It stands for any number of the script's; a checkpoint for none. */
typedef struct Level {
  uint32_t command; /* it was opened just before this one */
  uint64_t outer;   /* the script's depth before it */
  uint64_t inner;   /* and in it */
} Level;

/* A part of a batch that was copied from the script. */
typedef struct Piece {
  uint32_t at; /* in the batch */
  uint32_t size;
  uint32_t command; /* UINT32_MAX for the replica's own text, whose errors are meant */
  uint32_t offset;  /* in that command */
} Piece;

/* A zeroed replica has a new session. Its fields describe the session as the batch will leave it.
 */
typedef struct Replica {
  uint32_t position; /* the commands before this one have been run */
  uint32_t valid;    /* those before this one are still as they were then */
  bool stale;        /* it must go back to `valid` before it goes on */
  uint32_t floor;    /* the last global command is before this one */
  ARRAY(Level) levels;
  uint64_t serial; /* of the last name that was made up */
  Buffer batch;
  ARRAY(Piece) pieces;
} Replica;

/* Chooses the checkpoints, with the next edit expected at the command `focus`. */
void replica_place_checkpoints(Script *script, uint32_t focus);

/* The script has changed from this command on. */
void replica_invalidate(Replica *replica, uint32_t command);

/* The batch was not run. The next one starts from nothing. */
void replica_fail(Replica *replica);

static inline bool replica_is_at(const Replica *replica, uint32_t target) {
  return !replica->stale && replica->position == target;
}

/* Makes the batch that leads towards the command `target`, with at most about `bytes` bytes unless
 * one command has more. It may be empty. */
void replica_advance(Replica *replica, const Script *script, uint32_t target, Style style,
                     size_t bytes);

/* Where an offset in the batch came from. False if it is before every piece, or in a command that
 * has changed since. */
bool replica_locate(const Replica *replica, uint32_t at, uint32_t *command, uint32_t *offset);

/* The command that a name from STYLE_NAMING belongs to. False for other names. */
bool replica_named_command(const char *name, uint32_t *command);

void replica_free(Replica *replica);

#endif

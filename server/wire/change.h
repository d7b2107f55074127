/* What a request did to its session, as a sequence of changes.
 *
 * Workers report changes, the daemon applies them to a session's journal and outcome, and those of
 * the journal are stored for durable sessions. So the encoding is a stored format, versioned by the
 * store's schema: a kind in one byte, `number` and the length of `text` in four bytes each with the
 * lowest first, then the text.
 */
#ifndef DECORUM_SERVER_CHANGE_H
#define DECORUM_SERVER_CHANGE_H

#include "protocol/buffer.h"

typedef enum ChangeKind {
  /* Of the journal. These numbers are stored. */
  CHANGE_SCOPED = 1, /* `text` holds commands that last until their level is popped */
  CHANGE_GLOBAL = 2, /* `text` holds commands that last until a reset */
  CHANGE_PUSH = 3,   /* `number` levels */
  CHANGE_POP = 4,
  CHANGE_RESET_ASSERTIONS = 5,
  CHANGE_RESET = 6,
  /* Of the outcome. */
  CHANGE_CHECK =
      64, /* the command `text` had the DecorumStatus `number`; of unknown, `text` is the reason */
  CHANGE_FORGET,    /* the last check no longer applies */
  CHANGE_NEW_MODEL, /* what the client has seen of the model no longer applies */
  CHANGE_PINS,      /* the client has seen that the model satisfies the terms in `text` */
  CHANGE_ANSWER,    /* the client has seen the result `text` for the Question `number` */
} ChangeKind;

/* What can be asked about the last check without further arguments. */
typedef enum Question {
  QUESTION_MODEL,
  QUESTION_CORE,
  QUESTION_MINIMAL_CORE,
  QUESTION_EXPLANATION,
  QUESTION_PROFILE,
  QUESTION_COUNT,
} Question;

typedef struct Change {
  ChangeKind kind;
  uint32_t number;
  Span text;
} Change;

enum { CHANGE_HEADER_BYTES = 9 };

void change_write(Buffer *changes, Change change);

/* Takes the first change off `changes`. False if no whole one is left. */
bool change_read(Span *changes, Change *change);

static inline bool change_is_of_journal(Change change) {
  return change.kind < CHANGE_CHECK;
}

/* By how many bytes it lengthens a journal. */
size_t change_journal_bytes(Change change);

#endif

/* Tenants take turns at the event loop.
 *
 * Each has an agenda of sessions and connections to be looked at. In one pass of the loop it gets a
 * millisecond for each kind, and the rest waits until all sockets have been polled again. So a
 * flood of requests, which is cheap to send, holds up other tenants for no longer than that.
 */
#ifndef DECORUM_SERVER_TURNS_H
#define DECORUM_SERVER_TURNS_H

#include "server/daemon/types.h"

typedef enum Chore { CHORE_SESSION, CHORE_CONNECTION, CHORE_COUNT } Chore;

typedef struct Agenda {
  Link in_turns;
  List due[CHORE_COUNT];
  uint64_t spent[CHORE_COUNT]; /* in this pass */
} Agenda;

typedef struct Turns {
  List agendas;     /* those that have had a chore in this pass */
  uint64_t ends_at; /* the time for the chore in hand */
} Turns;

/* Does nothing if `link` is on that agenda already. */
void turns_add(Account *account, Chore chore, Link *link);

/* Gives one link that is due to `settle`. False if no tenant that has one has time left. */
bool turns_take(Turns *turns, Chore chore, void (*settle)(Link *link));

/* A chore that finds this true should add itself again, and return. */
bool turns_time_is_up(const Turns *turns);

/* True if chores are left for the next pass. */
bool turns_end_pass(Turns *turns);

#endif

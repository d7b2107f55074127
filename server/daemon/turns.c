#include "server/daemon/turns.h"

#include "server/daemon/daemon.h"

#define ALLOWANCE MILLISECOND

void turns_add(Account *account, Chore chore, Link *link) {
  Agenda *agenda = &account->agenda;
  if (link->list != &agenda->due[chore])
    list_append(&agenda->due[chore], link);
  if (!agenda->in_turns.list)
    list_append(&account->daemon->turns.agendas, &agenda->in_turns);
}

bool turns_take(Turns *turns, Chore chore, void (*settle)(Link *link)) {
  list_each (agenda, turns->agendas, Agenda, in_turns) {
    Link *link = agenda->due[chore].first;
    if (!link || agenda->spent[chore] >= ALLOWANCE)
      continue;
    list_remove(link);
    list_append(&turns->agendas, &agenda->in_turns);
    const uint64_t began = wire_now();
    turns->ends_at = began + ALLOWANCE - agenda->spent[chore];
    settle(link);
    agenda->spent[chore] += wire_now() - began;
    return true;
  }
  return false;
}

bool turns_time_is_up(const Turns *turns) {
  return wire_now() >= turns->ends_at;
}

bool turns_end_pass(Turns *turns) {
  list_each (agenda, turns->agendas, Agenda, in_turns) {
    agenda->spent[CHORE_SESSION] = agenda->spent[CHORE_CONNECTION] = 0;
    if (!agenda->due[CHORE_SESSION].count && !agenda->due[CHORE_CONNECTION].count)
      list_remove(&agenda->in_turns);
  }
  return turns->agendas.count > 0;
}

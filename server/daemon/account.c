#include "server/daemon/account.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"

#include <assert.h>
#include <malloc.h>
#include <stdlib.h>

enum { LARGE_BLOCK_BYTES = 1 << 20, LEAST_TRIM_BYTES = 8 << 20 };

/* Left to itself, malloc would keep freed blocks of up to 32 MiB, in an arena for each thread, and
 * the account would say little about the size of the process. */
void accounts_start(Daemon *daemon) {
  daemon->accounts.strangers.daemon = daemon;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
  mallopt(M_TRIM_THRESHOLD, LEAST_TRIM_BYTES);
}

void accounts_trim_heap(Daemon *daemon) {
  Accounts *accounts = &daemon->accounts;
  const uint64_t held = held_in(accounts->used);
  if (held > accounts->most_held)
    accounts->most_held = held;
  if (accounts->most_held - held < LEAST_TRIM_BYTES + held / 16)
    return;
  malloc_trim(0);
  accounts->most_held = held;
}

static void empty(Account *account) {
  for (Resource resource = 0; resource < RESOURCE_COUNT; resource++)
    assert(!account->used[resource]);
  buffer_free(&account->tallies);
  ranking_free(&account->group.ranking);
}

void accounts_free(Daemon *daemon) {
  empty(&daemon->accounts.strangers);
  list_each (account, daemon->accounts.all, Account, in_all) {
    empty(account);
    free(account);
  }
}

Account *account_of(Daemon *daemon, const Tenant *tenant) {
  list_each (account, daemon->accounts.all, Account, in_all)
    if (tenant_equal(&account->tenant, tenant))
      return account;
  Account *account = allocate_zeroed(sizeof *account);
  account->daemon = daemon;
  account->tenant = *tenant;
  list_append(&daemon->accounts.all, &account->in_all);
  return account;
}

void account_set(Account *account, Resource resource, uint64_t *counted, uint64_t amount) {
  assert(account->used[resource] >= *counted);
  account->used[resource] += amount - *counted;
  account->daemon->accounts.used[resource] += amount - *counted;
  *counted = amount;
}

void account_add_one(Account *account, Resource resource) {
  account_set(account, resource, &(uint64_t){0}, 1);
}

void account_remove_one(Account *account, Resource resource) {
  account_set(account, resource, &(uint64_t){1}, 0);
}

static Tally *tally_of(Account *account, const char *flag) {
  const size_t count = account->tallies.size / sizeof(Tally);
  for (size_t i = 0; i < count; i++)
    if (!strcmp(((Tally *)account->tallies.data)[i].flag, flag))
      return (Tally *)account->tallies.data + i;
  buffer_append(&account->tallies, &(Tally){.flag = flag}, sizeof(Tally));
  return (Tally *)account->tallies.data + count;
}

void account_note_refusal(Account *account, const char *flag) {
  Tally *tally = tally_of(account, flag);
  tally->count++;
  account->daemon->accounts.refusals++;
  const uint64_t now = wire_now();
  if (now < tally->quiet_until)
    return;
  tally->quiet_until = now + SECOND;
  Buffer line = log_begin(LOG_WARNING, "limit-reached");
  json_string(&line, "tenant", account->tenant.name);
  json_string(&line, "limit", flag);
  json_number(&line, "count", tally->count);
  log_end(&line);
}

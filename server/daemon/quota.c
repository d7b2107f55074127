#include "server/daemon/quota.h"

#include "server/daemon/daemon.h"

typedef struct Rule {
  Refusal of_daemon;
  Refusal of_tenant;
} Rule;

static const Rule rules[RESOURCE_COUNT] = {
    [RESOURCE_CONNECTIONS] = {{"the daemon has too many connections", "--max-connections"},
                              {"the tenant has too many connections", "--max-tenant-connections"}},
    [RESOURCE_SESSIONS] = {{"the daemon has too many sessions", "--max-sessions"},
                           {"the tenant has too many sessions", "--max-tenant-sessions"}},
    [RESOURCE_JOURNALS] = {{"the daemon's sessions hold too much", "--max-journals"},
                           {"the tenant's sessions hold too much", "--max-tenant-journals"}},
    [RESOURCE_DISK] = {{"the daemon's durable sessions take too much disk", "--max-disk"},
                       {"the tenant's durable sessions take too much disk", "--max-tenant-disk"}},
    [RESOURCE_KEPT] = {{"the daemon's sessions take too much memory", "--max-daemon-memory"},
                       {"the tenant's sessions take too much memory", "--max-tenant-memory"}},
    [RESOURCE_TRAFFIC] = {{"requests and replies take too much memory", "--max-daemon-memory"},
                          {"the tenant's requests and replies take too much memory",
                           "--max-tenant-memory"}},
    [RESOURCE_SOLVERS] = {{"all solvers together need too much memory", "--max-total-memory"},
                          {"the tenant's solvers need too much memory", "--max-tenant-memory"}},
};

typedef struct Limits {
  uint64_t daemon;
  uint64_t tenant; /* or zero */
  bool halved;     /* a tenant may have half of what the others leave */
} Limits;

static uint64_t three_quarters(uint64_t amount) {
  return amount - amount / 4;
}

static uint64_t half(uint64_t amount) {
  return amount - amount / 2;
}

/* As much of the kept memory as counts against `limit`. */
static uint64_t kept_within(const uint64_t *used, uint64_t limit) {
  return used[RESOURCE_KEPT] < three_quarters(limit) ? used[RESOURCE_KEPT] : three_quarters(limit);
}

static uint64_t part_for(Resource resource, const uint64_t *used, uint64_t memory) {
  return resource == RESOURCE_KEPT ? three_quarters(memory) : memory - kept_within(used, memory);
}

/* The last quarter of a tenant's memory is for its solvers. */
static uint64_t held_limit_of_tenant(const Options *options) {
  return three_quarters(options->max_tenant_memory * MIB);
}

static Limits plain_limits(const Daemon *daemon, uint64_t of_daemon, uint64_t of_tenant) {
  return (Limits){of_daemon, of_tenant, !of_tenant && daemon->tokens.several_tenants};
}

static Limits limits_of(const Account *account, Resource resource) {
  const Daemon *daemon = account->daemon;
  const Options *options = &daemon->options;
  switch (resource) {
  case RESOURCE_CONNECTIONS:
    return plain_limits(daemon, options->max_connections, options->max_tenant_connections);
  case RESOURCE_SESSIONS:
    return plain_limits(daemon, options->max_sessions, options->max_tenant_sessions);
  case RESOURCE_JOURNALS:
    return plain_limits(daemon, options->max_journals, options->max_tenant_journals);
  case RESOURCE_DISK:
    return plain_limits(daemon, options->max_disk * MIB, options->max_tenant_disk * MIB);
  default:
    return (Limits){part_for(resource, daemon->accounts.used, options->max_daemon_memory * MIB),
                    part_for(resource, account->used, held_limit_of_tenant(options)),
                    daemon->tokens.several_tenants};
  }
}

const Refusal *quota_refusal(const Account *account, Resource resource, uint64_t more) {
  if (!more)
    return NULL;
  const Limits limits = limits_of(account, resource);
  const uint64_t own = account->used[resource] + more;
  const uint64_t others = account->daemon->accounts.used[resource] - account->used[resource];
  const uint64_t left = limits.daemon > others ? limits.daemon - others : 0;
  if ((limits.tenant && own > limits.tenant) || (limits.halved && left && own > half(left)))
    return &rules[resource].of_tenant;
  return own > left ? &rules[resource].of_daemon : NULL;
}

static uint64_t share_of(const Daemon *daemon, uint64_t of_daemon, uint64_t of_tenant) {
  if (of_tenant)
    return of_tenant;
  return daemon->tokens.several_tenants ? half(of_daemon) : of_daemon;
}

Options quota_limits(const Daemon *daemon) {
  Options limits = daemon->options;
  limits.max_tenant_connections =
      share_of(daemon, limits.max_connections, limits.max_tenant_connections);
  limits.max_tenant_sessions = share_of(daemon, limits.max_sessions, limits.max_tenant_sessions);
  limits.max_tenant_journals = share_of(daemon, limits.max_journals, limits.max_tenant_journals);
  limits.max_tenant_disk = share_of(daemon, limits.max_disk, limits.max_tenant_disk);
  limits.max_tenant_memory = share_of(daemon, limits.max_total_memory, limits.max_tenant_memory);
  return limits;
}

/* What the daemon holds never leaves solvers less than a quarter. */
static bool exceeds(const uint64_t *used, uint64_t limit) {
  const uint64_t most = three_quarters(limit);
  return used[RESOURCE_SOLVERS] + (held_in(used) < most ? held_in(used) : most) > limit;
}

Account *quota_overdrawn(Daemon *daemon, const Refusal **refusal) {
  const Options *options = &daemon->options;
  const uint64_t share = share_of(daemon, options->max_total_memory, options->max_tenant_memory);
  const bool has_share = options->max_tenant_memory || daemon->tokens.several_tenants;
  Account *largest = NULL;
  list_each (account, daemon->accounts.all, Account, in_all) {
    if (has_share && exceeds(account->used, share * MIB)) {
      *refusal = &rules[RESOURCE_SOLVERS].of_tenant;
      return account;
    }
    if (!largest || account->used[RESOURCE_SOLVERS] > largest->used[RESOURCE_SOLVERS])
      largest = account;
  }
  *refusal = &rules[RESOURCE_SOLVERS].of_daemon;
  return exceeds(daemon->accounts.used, options->max_total_memory * MIB) ? largest : NULL;
}

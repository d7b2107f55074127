#include "clients/node/node.h"

#include "clients/batch/task/private_daemon.h"
#include "clients/batch/task/system.h"
#include "clients/common/process.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { TICK_MS = 50, RETRY_MS = 500, BEATS_PER_LEASE = 4 };

static void warn_of_broker(void *context, const char *message) {
  (void)context;
  node_log(LOG_WARNING, "broker", "cause", message);
}

static void warn_of_daemon(void *context, const char *message) {
  (void)context;
  node_log(LOG_WARNING, "daemon", "cause", message);
}

/* A broker that is full or not there yet is waited for. One that refuses the node is not. */
static bool join_queue(Node *node) {
  Buffer fault = {0};
  Delivery delivery = intake_open(node, &fault);
  if (delivery_may_succeed_later(delivery))
    node_log(LOG_WARNING, "waiting-for-broker", "cause", buffer_string(&fault));
  while (delivery_may_succeed_later(delivery) && !caught_signal()) {
    pause_ms(RETRY_MS);
    delivery = intake_open(node, &fault);
  }
  if (delivery == DELIVERY_REFUSED)
    node_log(LOG_ERROR, "cannot-start", "cause", buffer_string(&fault));
  buffer_free(&fault);
  return delivery == DELIVERY_DONE;
}

static bool start_slots(Node *node, const char *address) {
  pthread_mutex_lock(&node->lock);
  Slot *slots = allocate_zeroed(node->options.jobs * sizeof *slots);
  node->slots = slots;
  for (Slot *slot = slots; slot < slots + node->options.jobs; slot++) {
    slot->node = node;
    line_init(&slot->line, address);
    if (pthread_create(&slot->thread, NULL, slot_work, slot) != 0)
      break;
    node->slot_count++;
  }
  pthread_mutex_unlock(&node->lock);
  return node->slot_count == node->options.jobs;
}

static void end_slots(Node *node) {
  const size_t count = node->slot_count;
  pthread_mutex_lock(&node->lock);
  for (size_t i = 0; i < count; i++)
    line_cut(&node->slots[i].line);
  pthread_mutex_unlock(&node->lock);
  for (size_t i = 0; i < count; i++)
    pthread_join(node->slots[i].thread, NULL);
  pthread_mutex_lock(&node->lock);
  node->slot_count = 0;
  pthread_mutex_unlock(&node->lock);
  for (size_t i = 0; i < count; i++)
    line_free(&node->slots[i].line);
  free(node->slots);
}

/* NULL, or why the node cannot go on. */
static const char *tick(Node *node, PrivateDaemon *daemon, double *beaten_at) {
  pause_ms(TICK_MS);
  if ((now_ms() - *beaten_at) * BEATS_PER_LEASE >= (double)node->lease_ms) {
    *beaten_at = now_ms();
    intake_heartbeat(node);
  }
  if (broker_is_closed(&node->broker))
    return broker_closing_cause(&node->broker);
  if (node->refused)
    return "the broker refuses to set the queue up again";
  return private_daemon_tend(daemon) ? NULL : "its daemon does not start";
}

static bool serve(Node *node, PrivateDaemon *daemon) {
  const char *fault = start_slots(node, daemon->address.data) ? NULL : "cannot start a thread";
  if (!fault)
    node_log(LOG_INFO, "ready", "name", node->options.name);
  double beaten_at = now_ms();
  while (!fault && !caught_signal())
    fault = tick(node, daemon, &beaten_at);
  node_log(fault ? LOG_ERROR : LOG_INFO, "stopping", "cause", fault ? fault : "a signal");
  intake_stop(node);
  const double deadline = now_ms() + (double)node->options.drain_ms;
  while (!fault && intake_count_jobs(node) && now_ms() < deadline)
    fault = tick(node, daemon, &beaten_at);
  end_slots(node);
  return !fault;
}

int main(int count, char **arguments) {
  static Node node = {.pull_lock = PTHREAD_MUTEX_INITIALIZER, .lock = PTHREAD_MUTEX_INITIALIZER};
  static char name[HOST_NAME_MAX + 32];
  hold_standard_streams();
  Options *options = &node.options;
  options_parse(options, count, arguments);
  if (!options->name) {
    gethostname(name, HOST_NAME_MAX);
    snprintf(name + strlen(name), sizeof name - strlen(name), ":%d", (int)getpid());
    options->name = name;
  }
  catch_signals();
  node.broker.settings = &options->broker;
  node.broker.program = PROGRAM;
  node.broker.warn = warn_of_broker;
  PrivateDaemon daemon = {.jobs = options->jobs,
                          .max_memory_mb = options->max_memory_mb,
                          .cache = options->cache,
                          .no_cache = options->no_cache,
                          .warn = warn_of_daemon};
  bool well = private_daemon_start(&daemon);
  if (!well)
    node_log(LOG_ERROR, "cannot-start", "cause", "its daemon does not start");
  else
    well = join_queue(&node) ? serve(&node, &daemon) : caught_signal() != 0;
  intake_close(&node);
  private_daemon_stop(&daemon);
  if (well)
    node_log(LOG_INFO, "stopped", "version", DECORUM_VERSION);
  return well ? EXIT_SUCCESS : EXIT_FAILURE;
}

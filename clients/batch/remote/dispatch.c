#include "clients/batch/remote/dispatcher.h"

#include "clients/batch/task/system.h"

#include <sodium.h>
#include <stdlib.h>

enum {
  AUDIT_MS = 1000,
  PING_MS = 2000,
  WITHDRAW_MS = 5000,
  LONGEST_STEP_MS = 10000,
  RETRY_MS = 200
};

static void call_for_node(Dispatcher *self) {
  const Name subject = broker_subject(&self->broker, "ping");
  natsMsg *reply = NULL;
  if (natsConnection_RequestString(&reply, self->broker.connection, subject.text, "", PING_MS) ==
      NATS_OK) {
    self->waited_ms = 0;
  } else {
    buffer_clear(&self->fault);
    buffer_format(&self->fault, "no decorum-node serves the queue %s; waiting for one",
                  self->broker.settings->queue);
    tell_fault(self);
  }
  natsMsg_Destroy(reply);
}

/* Whether the broker can be used now. */
static bool get_ready(Dispatcher *self) {
  if (!broker_is_online(&self->broker) || now_ms() < self->held_until)
    return false;
  const unsigned reconnections = self->broker.reconnections;
  if (reconnections != self->reconnections) {
    self->reconnections = reconnections;
    self->prepared = false;
    self->missed = true;
  }
  if (self->prepared)
    return true;
  const Delivery delivery = broker_prepare(&self->broker, &self->fault);
  self->prepared = delivery == DELIVERY_DONE;
  if (broker_keeps_refusing(&self->broker, delivery)) {
    run_abandon(self->run, buffer_string(&self->fault));
  } else if (!self->prepared) {
    hold_off(self);
    tell_fault(self);
  }
  return self->prepared;
}

static void audit_if_due(Dispatcher *self) {
  if (!self->sent_count || (!self->missed && now_ms() - self->audited_at < AUDIT_MS))
    return;
  if (!audit_jobs(self)) {
    hold_off(self);
  } else if (!self->heard && self->sent_count) {
    call_for_node(self);
  }
  self->heard = false;
  self->audited_at = now_ms();
}

/* A step that seems very long is one in which this process was suspended. */
static void give_up_if_hopeless(Dispatcher *self, double step_ms) {
  self->waited_ms += step_ms < LONGEST_STEP_MS ? step_ms : LONGEST_STEP_MS;
  if (broker_is_closed(&self->broker))
    run_abandon(self->run, broker_closing_cause(&self->broker));
  else if (self->waited_ms > (double)self->run->options->wait_ms + 2 * AUDIT_MS)
    run_abandon(self->run, broker_is_online(&self->broker)
                               ? "no node has been able to work for too long; see --wait"
                               : "the broker has been away for too long; see --wait");
}

static void dispatch(Dispatcher *self) {
  Run *run = self->run;
  self->audited_at = now_ms();
  while (!run_is_cut_short(run) && (self->open_count || self->next < run->files.count)) {
    const double started = now_ms();
    const bool ready = get_ready(self);
    const bool busy = ready && send_next(self);
    hear_answers(self, !busy);
    if (ready && self->prepared)
      audit_if_due(self);
    run_show_progress(run);
    if (self->open_count)
      give_up_if_hopeless(self, now_ms() - started);
  }
}

/* Takes back what is left of the run. What this does not reach is solved in vain, and expires. */
static void withdraw(Dispatcher *self) {
  Broker *broker = &self->broker;
  const Name stream = broker_stream(broker, "jobs");
  const Name cancel = broker_subject(broker, "cancel");
  const double deadline = now_ms() + WITHDRAW_MS;
  natsConnection_PublishString(broker->connection, cancel.text, self->id.run);
  for (size_t index = self->oldest; index < self->next; index++) {
    const Pending *pending = self->pending[index];
    if (!pending)
      continue;
    if (pending->sequence && broker_is_online(broker) && now_ms() < deadline)
      js_DeleteMsg(broker->jetstream, stream.text, pending->sequence, NULL, NULL);
    release_file(self, index);
  }
  if (now_ms() >= deadline)
    return;
  broker_purge(broker, "results", broker_subject(broker, "results.%s.>", self->id.run));
  broker_purge(broker, "parts", broker_subject(broker, "parts.%s.>", self->id.run));
}

static Delivery reach_queue(Dispatcher *self) {
  const Delivery delivery = broker_connect(&self->broker, &self->fault);
  return delivery == DELIVERY_DONE ? broker_prepare(&self->broker, &self->fault) : delivery;
}

static bool wait_for_queue(Dispatcher *self) {
  const double deadline = now_ms() + (double)self->run->options->wait_ms;
  Delivery delivery = reach_queue(self);
  if (delivery_may_succeed_later(delivery)) {
    buffer_text(&self->fault, "; trying again for as long as --wait allows");
    run_warn(self->run, buffer_string(&self->fault));
  }
  while (delivery_may_succeed_later(delivery) && !caught_signal()) {
    pause_ms(RETRY_MS);
    delivery = reach_queue(self);
    if (now_ms() >= deadline)
      break;
  }
  return delivery == DELIVERY_DONE;
}

static bool begin(Dispatcher *self) {
  if (!wait_for_queue(self))
    return false;
  self->prepared = true;
  unsigned char random[RUN_ID_DIGITS / 2];
  randombytes_buf(random, sizeof random);
  sodium_bin2hex(self->id.run, sizeof self->id.run, random, sizeof random);
  const Name subjects = broker_subject(&self->broker, "results.%s.*", self->id.run);
  natsStatus status =
      natsConnection_SubscribeSync(&self->answers, self->broker.connection, subjects.text);
  if (!status)
    status = natsSubscription_SetPendingLimits(self->answers, -1, -1);
  return broker_explain(&self->broker, status, 0, "listen for answers", &self->fault) ==
         DELIVERY_DONE;
}

void solve_on_nodes(Run *run) {
  Dispatcher self = {
      .run = run,
      .broker = {&run->options->broker, PROGRAM, run, run_warn},
      .pending = allocate_zeroed(run->files.count * sizeof(Pending *)),
  };
  catch_signals();
  if (begin(&self)) {
    dispatch(&self);
    withdraw(&self);
  } else {
    run_abandon(run, buffer_string(&self.fault));
  }
  natsSubscription_Destroy(self.answers);
  broker_close(&self.broker);
  free(self.pending);
  buffer_free(&self.fault);
  buffer_free(&self.trouble);
}

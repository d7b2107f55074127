#include "clients/batch/remote/dispatcher.h"

#include "clients/batch/queue/job.h"
#include "clients/batch/task/system.h"

#include <stdlib.h>

enum {
  USUAL_WINDOW = 1024,
  MAX_WINDOW_BYTES = 256 << 20,
  MAX_SENDINGS = 4,
  MAX_REFUSALS = 3,
  HOLD_MS = 200,
};

JobId job_at(const Dispatcher *self, size_t index) {
  JobId id = self->id;
  id.index = index;
  return id;
}

void tell_fault(Dispatcher *self) {
  if (!broker_is_online(&self->broker) ||
      span_equal(buffer_span(&self->fault), buffer_span(&self->trouble)))
    return;
  buffer_assign(&self->trouble, buffer_span(&self->fault));
  run_warn(self->run, buffer_string(&self->trouble));
}

void hold_off(Dispatcher *self) {
  self->prepared = false;
  self->held_until = now_ms() + HOLD_MS;
}

static void purge_parts(Dispatcher *self, size_t index) {
  Broker *broker = &self->broker;
  broker_purge(broker, "parts", broker_subject(broker, "parts.%s.%zu.>", self->id.run, index));
}

void release_file(Dispatcher *self, size_t index) {
  Pending *pending = self->pending[index];
  self->open_count--;
  self->open_bytes -= pending->script.text.size;
  self->sent_count -= pending->sequence != 0;
  script_free(&pending->script);
  free(pending);
  self->pending[index] = NULL;
}

void finish_file(Dispatcher *self, size_t index, cJSON *answer) {
  run_record(self->run, index, &self->pending[index]->script, answer);
  if (self->pending[index]->has_parts)
    purge_parts(self, index);
  release_file(self, index);
  self->waited_ms = 0;
}

void fail_file(Dispatcher *self, size_t index, const char *message) {
  finish_file(self, index, answer_of_error(message, (Position){0}));
}

static bool has_room(const Dispatcher *self) {
  const uint64_t jobs = self->run->options->jobs;
  return self->next < self->run->files.count && self->open_count < (jobs ? jobs : USUAL_WINDOW) &&
         self->open_bytes < MAX_WINDOW_BYTES;
}

static void open_next_file(Dispatcher *self) {
  const size_t index = self->next++;
  Script script;
  if (!run_load(self->run, index, &script))
    return;
  self->pending[index] = allocate_zeroed(sizeof(Pending));
  self->pending[index]->script = script;
  self->open_count++;
  self->open_bytes += script.text.size;
}

/* A full broker gets room as jobs end, those of other runs too. So that counts against a file only
 * once this run has had no job in the queue for all of --wait. */
static bool is_held_against_file(Dispatcher *self, Delivery delivery) {
  if (delivery != DELIVERY_FULL || self->sent_count)
    return delivery == DELIVERY_REFUSED && !broker_is_closed(&self->broker);
  if (!self->full_since)
    self->full_since = now_ms();
  return now_ms() - self->full_since >= (double)self->run->options->wait_ms;
}

static void send_job(Dispatcher *self, size_t index) {
  Pending *pending = self->pending[index];
  const JobId job = job_at(self, index);
  char id[NAME_BYTES];
  snprintf(id, sizeof id, "%s.%zu.%u", job.run, index, pending->sendings);
  Buffer body = {0};
  job_write(&body, &pending->script, &self->run->options->task);
  pending->has_parts |= parcel_is_large(&self->broker, body.size);
  const Parcel parcel = {job_version(&self->run->options->task), buffer_span(&body)};
  const Delivery delivery =
      parcel_send(&self->broker, "jobs", &job, parcel, id, &pending->sequence, &self->fault);
  buffer_free(&body);
  if (delivery == DELIVERY_DONE) {
    pending->sendings++;
    self->sent_count++;
    self->full_since = 0;
    return;
  }
  hold_off(self);
  if (is_held_against_file(self, delivery) && ++pending->refusals == MAX_REFUSALS)
    fail_file(self, index, buffer_string(&self->fault));
  else
    tell_fault(self);
}

bool send_next(Dispatcher *self) {
  while (self->first_due < self->next &&
         (!self->pending[self->first_due] || self->pending[self->first_due]->sequence))
    self->first_due++;
  if (self->first_due < self->next)
    send_job(self, self->first_due);
  else if (has_room(self))
    open_next_file(self);
  else
    return false;
  return true;
}

void note_loss(Dispatcher *self, size_t index) {
  Pending *pending = self->pending[index];
  if (pending->sendings >= MAX_SENDINGS) {
    fail_file(self, index, "the job or its answer was lost each time that it was sent");
    return;
  }
  pending->sequence = 0;
  self->sent_count--;
  if (index < self->first_due)
    self->first_due = index;
}

#include "clients/batch/remote/dispatcher.h"

#include "protocol/json_scan.h"

enum { TICK_MS = 50 };

static cJSON *parse_answer(Span body) {
  size_t offset = 0;
  cJSON *answer = json_check(body, &offset) ? NULL : cJSON_ParseWithLength(body.data, body.size);
  if (cJSON_IsObject(answer) && cJSON_IsArray(member_of(answer, "checks")))
    return answer;
  cJSON_Delete(answer);
  return answer_of_error("the node's answer is malformed", (Position){0});
}

static Unpacking take_answer(Dispatcher *self, size_t index, Span message) {
  const JobId job = job_at(self, index);
  Buffer body = {0};
  unsigned version = 0;
  Unpacking unpacking = parcel_unpack(&self->broker, &job, message, &version, &body);
  if (unpacking == UNPACKED && version != ANSWER_VERSION)
    unpacking = UNPACK_FOREIGN;
  self->pending[index]->has_parts |= body.size > message.size;
  if (unpacking == UNPACKED)
    finish_file(self, index, parse_answer(buffer_span(&body)));
  else if (unpacking == UNPACK_FOREIGN)
    fail_file(self, index, PARCEL_MISMATCH);
  buffer_free(&body);
  return unpacking;
}

void hear_answers(Dispatcher *self, bool wait) {
  for (uint64_t queued = 0; !run_is_cut_short(self->run); wait = false) {
    natsMsg *message = NULL;
    if (!wait && (natsSubscription_QueuedMsgs(self->answers, &queued) != NATS_OK || !queued))
      return;
    if (natsSubscription_NextMsg(&message, self->answers, TICK_MS) != NATS_OK)
      return;
    JobId job;
    if (job_id_parse(natsMsg_GetSubject(message), &job) && job.index < self->next &&
        self->pending[job.index])
      take_answer(self, job.index, message_span(message));
    natsMsg_Destroy(message);
    self->heard = true;
    run_show_progress(self->run);
  }
}

/* After a crash, a broker can hold jobs that it takes for delivered and acknowledged. */
static bool has_nothing_to_deliver(Dispatcher *self) {
  const Name stream = broker_stream(&self->broker, "jobs");
  jsConsumerInfo *info = NULL;
  js_GetConsumerInfo(&info, self->broker.jetstream, stream.text, NODES_CONSUMER, NULL, NULL);
  const bool idle = info && !info->NumPending && !info->NumAckPending;
  jsConsumerInfo_Destroy(info);
  return idle;
}

static bool mark_queued_jobs(Dispatcher *self) {
  for (size_t index = self->oldest; index < self->next; index++)
    if (self->pending[index])
      self->pending[index]->in_queue = false;
  if (!self->heard && has_nothing_to_deliver(self))
    return true;
  const Name stream = broker_stream(&self->broker, "jobs");
  const Name filter = broker_subject(&self->broker, "jobs.%s.*", self->id.run);
  jsOptions options;
  jsOptions_Init(&options);
  options.Stream.Info.SubjectsFilter = filter.text;
  jsStreamInfo *info = NULL;
  if (js_GetStreamInfo(&info, self->broker.jetstream, stream.text, &options, NULL) != NATS_OK)
    return false;
  const jsStreamStateSubjects *subjects = info->State.Subjects;
  for (int i = 0; subjects && i < subjects->Count; i++) {
    JobId job;
    if (job_id_parse(subjects->List[i].Subject, &job) && job.index < self->next &&
        self->pending[job.index])
      self->pending[job.index]->in_queue = true;
  }
  jsStreamInfo_Destroy(info);
  return true;
}

/* False if the broker did not answer. */
static bool look_for_answer(Dispatcher *self, size_t index) {
  const JobId job = job_at(self, index);
  Buffer message = {0};
  const Delivery found =
      broker_load(&self->broker, "results", job_subject(&self->broker, "results", &job), &message);
  Unpacking unpacking = found == DELIVERY_FAILED ? UNPACK_LATER : UNPACK_DAMAGED;
  if (found == DELIVERY_DONE)
    unpacking = take_answer(self, index, buffer_span(&message));
  buffer_free(&message);
  if (unpacking == UNPACK_DAMAGED && !self->pending[index]->in_queue)
    note_loss(self, index);
  return unpacking != UNPACK_LATER;
}

/* The queue is looked at before the results, the order in which a job passes through them. */
bool audit_jobs(Dispatcher *self) {
  while (self->oldest < self->next && !self->pending[self->oldest])
    self->oldest++;
  if (!mark_queued_jobs(self))
    return false;
  hear_answers(self, false);
  for (size_t index = self->oldest; index < self->next && !run_is_cut_short(self->run); index++) {
    const Pending *pending = self->pending[index];
    if (pending && pending->sequence && (self->missed || !pending->in_queue) &&
        !look_for_answer(self, index))
      return false;
  }
  self->missed = false;
  return true;
}

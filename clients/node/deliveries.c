/* A job that keeps killing nodes must leave the queue. The broker counts every delivery, though,
 * even one that a stopping node hands back. So nodes keep a count of those among the job's parts,
 * which its run takes away when it ends. Only the node that holds the job writes the count.
 */
#include "clients/node/node.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct Deliveries {
  uint64_t count; /* with this one */
  Name subject;   /* of the count of those that were excused */
} Deliveries;

/* A job that its client sends again has another sequence number, and starts afresh. */
static Deliveries deliveries_of(Slot *slot) {
  jsMsgMetaData *data = NULL;
  const bool known = natsMsg_GetMetaData(&data, slot->message) == NATS_OK;
  const Deliveries deliveries = {
      known ? data->NumDelivered : 1,
      broker_subject(&slot->node->broker, "parts.%s.%" PRIu64 ".back.%" PRIu64, slot->job.run,
                     slot->job.index, known ? data->Sequence.Stream : 0)};
  jsMsgMetaData_Destroy(data);
  return deliveries;
}

/* False if the broker did not answer. */
static bool count_excused(Slot *slot, const Deliveries *deliveries, uint64_t *excused) {
  Buffer numeral = {0};
  const Delivery found = broker_load(&slot->node->broker, "parts", deliveries->subject, &numeral);
  if (!span_to_number(buffer_span(&numeral), UINT32_MAX, excused))
    *excused = 0;
  buffer_free(&numeral);
  return found != DELIVERY_FAILED;
}

bool deliveries_are_used_up(Slot *slot) {
  const Deliveries deliveries = deliveries_of(slot);
  uint64_t excused = 0;
  return deliveries.count > MAX_DELIVERIES && count_excused(slot, &deliveries, &excused) &&
         deliveries.count > MAX_DELIVERIES + excused;
}

void deliveries_excuse(Slot *slot) {
  Broker *broker = &slot->node->broker;
  const Deliveries deliveries = deliveries_of(slot);
  uint64_t excused = 0;
  if (!broker_is_online(broker) || !count_excused(slot, &deliveries, &excused))
    return;
  char numeral[24];
  snprintf(numeral, sizeof numeral, "%" PRIu64, excused + 1);
  Buffer fault = {0};
  if (broker_store(broker, deliveries.subject, span_of(numeral), NULL, NULL, &fault) !=
      DELIVERY_DONE)
    node_log_job(slot, LOG_WARNING, "broker", buffer_string(&fault));
  buffer_free(&fault);
}

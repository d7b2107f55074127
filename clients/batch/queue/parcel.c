#include "clients/batch/queue/parcel.h"

#include "clients/batch/queue/digest.h"

#include <inttypes.h>

enum { MAX_PART_BYTES = 512 * 1024, LEAST_PAYLOAD = 1024, MAX_BODY_BYTES = 1 << 30 };

/* Half of the broker's limit leaves room for headers, and for the base 64 that it is read in. */
static size_t part_size(const Broker *broker) {
  const int64_t limit = natsConnection_GetMaxPayload(broker->connection);
  const int64_t half = (limit > LEAST_PAYLOAD ? limit : LEAST_PAYLOAD) / 2;
  return half < MAX_PART_BYTES ? (size_t)half : MAX_PART_BYTES;
}

bool parcel_is_large(const Broker *broker, size_t size) {
  return size > part_size(broker);
}

static Name part_subject(const Broker *broker, const JobId *job, const Digest *digest,
                         uint64_t number) {
  return broker_subject(broker, "parts.%s.%" PRIu64 ".%s.%" PRIu64, job->run, job->index,
                        digest->text, number);
}

Delivery parcel_send(Broker *broker, const char *kind, const JobId *job, Parcel parcel,
                     const char *id, uint64_t *sequence, Buffer *fault) {
  Span body = parcel.body;
  const Digest digest = digest_of(body);
  const size_t size = body.size;
  const size_t step = part_size(broker);
  const bool large = size > step;
  Delivery delivery = DELIVERY_DONE;
  uint64_t parts = 0;
  while (large && body.size && delivery == DELIVERY_DONE) {
    const Span part = {body.data, body.size < step ? body.size : step};
    const Name subject = part_subject(broker, job, &digest, parts++);
    delivery = broker_store(broker, subject, part, NULL, NULL, fault);
    body = span_from(body, part.size);
  }
  if (delivery == DELIVERY_DONE) {
    Buffer message = {0};
    buffer_format(&message, "decorum %u %s %" PRIu64 "\n", parcel.version, digest.text, parts);
    buffer_span_append(&message, body);
    delivery = broker_store(broker, job_subject(broker, kind, job), buffer_span(&message), id,
                            sequence, fault);
    buffer_free(&message);
  }
  if (large && (delivery == DELIVERY_FULL || delivery == DELIVERY_REFUSED))
    broker_purge(
        broker, "parts",
        broker_subject(broker, "parts.%s.%" PRIu64 ".%s.*", job->run, job->index, digest.text));
  if (delivery == DELIVERY_FULL && !broker_might_hold(broker, large ? "parts" : kind, size))
    return DELIVERY_REFUSED;
  return delivery;
}

/* Empty if `end` does not come. */
static Span take_until(Span *rest, char end) {
  const char *found = rest->size ? memchr(rest->data, end, rest->size) : NULL;
  if (!found)
    return (Span){0};
  const Span field = {rest->data, (size_t)(found - rest->data)};
  *rest = span_from(*rest, field.size + 1);
  return field;
}

Unpacking parcel_unpack(Broker *broker, const JobId *job, Span message, unsigned *version,
                        Buffer *body) {
  uint64_t stated = 0;
  uint64_t parts = 0;
  if (!span_equal(take_until(&message, ' '), span_of("decorum")) ||
      !span_to_number(take_until(&message, ' '), NEWEST_VERSION, &stated) || !stated)
    return UNPACK_FOREIGN;
  *version = (unsigned)stated;
  const Span digits = take_until(&message, ' ');
  Digest digest = {{0}};
  if (digits.size == DIGEST_DIGITS)
    memcpy(digest.text, digits.data, digits.size);
  if (strspn(digest.text, "0123456789abcdef") != DIGEST_DIGITS ||
      !span_to_number(take_until(&message, '\n'), UINT32_MAX, &parts))
    return UNPACK_DAMAGED;
  buffer_assign(body, message);
  for (uint64_t number = 0; number < parts && body->size <= MAX_BODY_BYTES; number++) {
    const Delivery delivery =
        broker_load(broker, "parts", part_subject(broker, job, &digest, number), body);
    if (delivery != DELIVERY_DONE)
      return delivery == DELIVERY_FAILED ? UNPACK_LATER : UNPACK_DAMAGED;
  }
  const Digest found = digest_of(buffer_span(body));
  return strcmp(found.text, digest.text) != 0 ? UNPACK_DAMAGED : UNPACKED;
}

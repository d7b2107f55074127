/* The envelope of a job or an answer, of any size. Its first line is
 *
 *   decorum VERSION DIGEST PARTS
 *
 * With no parts, the body follows. Otherwise it lies in that many messages of the parts stream,
 * which are stored first. The digest is the body's, and the version covers what bodies mean.
 */
#ifndef DECORUM_QUEUE_PARCEL_H
#define DECORUM_QUEUE_PARCEL_H

#include "clients/batch/queue/broker.h"

enum { ANSWER_VERSION = 1, NEWEST_VERSION = 2 };

typedef struct Parcel {
  unsigned version;
  Span body;
} Parcel;

/* A file's error, whichever side gets a foreign parcel. */
#define PARCEL_MISMATCH "the node speaks another version; upgrade clients and nodes together"

typedef enum Unpacking {
  UNPACKED,
  UNPACK_LATER,   /* the broker did not answer */
  UNPACK_DAMAGED, /* a part is missing, or the digest is wrong */
  UNPACK_FOREIGN, /* it has an unknown version, or is no parcel */
} Unpacking;

/* Stores a parcel in the stream of `kind`. The rest is as for broker_store, except that one which
 * could never fit is refused. If the broker says no, no parts are left behind. */
Delivery parcel_send(Broker *broker, const char *kind, const JobId *job, Parcel parcel,
                     const char *id, uint64_t *sequence, Buffer *fault);

/* The caller judges whether the body suits the `version`. */
Unpacking parcel_unpack(Broker *broker, const JobId *job, Span message, unsigned *version,
                        Buffer *body);

/* Whether a body of this size goes in parts. */
bool parcel_is_large(const Broker *broker, size_t size);

#endif

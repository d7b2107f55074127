/* The methods. A new one needs a handler, a row of the table and an entry in openrpc.json. */
#ifndef DECORUM_SERVER_METHODS_H
#define DECORUM_SERVER_METHODS_H

#include "server/daemon/types.h"

typedef enum MethodTrait {
  METHOD_ANONYMOUS = 1 << 0,  /* allowed before a token has been given */
  METHOD_URGENT = 1 << 1,     /* taken even from a full queue, and while shutting down */
  METHOD_TAKES_OVER = 1 << 2, /* of a durable session, from any connection of its tenant */
} MethodTrait;

struct Method {
  const char *name;
  /* Answers the request, now or later. If the method requires a session, this is called in the
   * request's turn. */
  void (*handle)(Request *request);
  unsigned required; /* of Param */
  unsigned optional;
  Operation operation; /* where a worker does the work */
  unsigned traits;
};

/* NULL if there is none. */
const Method *method_named(const char *name);

#endif

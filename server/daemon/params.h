/* The parameters of all methods. Each has one meaning and one type, whichever method takes it. */
#ifndef DECORUM_SERVER_PARAMS_H
#define DECORUM_SERVER_PARAMS_H

#include "protocol/rpc.h"
#include "server/daemon/types.h"

typedef enum Param {
  PARAM_SESSION = 1 << 0,
  PARAM_SCRIPT = 1 << 1,
  PARAM_TERM = 1 << 2,
  PARAM_TERMS = 1 << 3,
  PARAM_ASSUMPTIONS = 1 << 4,
  PARAM_TOKEN = 1 << 5,
  PARAM_NAME = 1 << 6,
  PARAM_LEVELS = 1 << 7,
  PARAM_TIMEOUT = 1 << 8,
  PARAM_CHECK_TIMEOUT = 1 << 9,
  PARAM_MAX_CONFLICTS = 1 << 10,
  PARAM_MEMORY = 1 << 11,
  PARAM_LINE = 1 << 12,
  PARAM_COLUMN = 1 << 13,
  PARAM_KEEP_GOING = 1 << 14,
  PARAM_MINIMAL = 1 << 15,
  PARAM_DURABLE = 1 << 16,
  PARAM_PROGRESS_TOKEN = 1 << 17,
  PARAM_ID = 1 << 18,
  PARAM_SORT = 1 << 19,
  PARAM_OPTIONS = 1 << 20,
  PARAM_RLIMIT = 1 << 21,
} Param;

/* One that is absent or null is zero, but for `levels`, which is one. */
typedef struct Params {
  unsigned given; /* of Param */
  SessionId session;
  Buffer text; /* script, term, sort or token; or terms or assumptions, each ending in a NUL */
  Buffer name;
  Buffer reference; /* progressToken or id, as it was written */
  Buffer options;   /* as an Order has them */
  uint64_t levels;
  uint64_t timeout_ms;
  uint64_t check_timeout_ms;
  uint64_t max_conflicts;
  uint64_t rlimit;
  uint64_t memory_mb;
  uint64_t line;
  uint64_t column;
  bool keep_going;
  bool minimal;
  bool durable;
} Params;

/* Others than those required or optional are passed over. It takes long strings out of the call.
 * Whether or not it succeeds, the parameters must be freed. */
bool params_read(Params *params, RpcCall *call, unsigned required, unsigned optional,
                 Buffer *fault);

size_t params_bytes(const Params *params);
size_t params_memory(const Params *params);
void params_free(Params *params);

#endif

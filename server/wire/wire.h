/* What the daemon and a worker say to each other.
 *
 * The daemon sends one order at a time. The worker sends reports on it, of which the last is
 * REPORT_DONE or REPORT_FAILED. To cancel, the daemon queues the signal WIRE_CANCEL_SIGNAL with the
 * order's serial number as its value, so a late signal cannot hit the next order.
 *
 * Both ends are of one build, which a worker checks as it starts, so fields travel as they lie in
 * memory. A frame is its size, the fields, and then each span as a size, its bytes and a NUL.
 */
#ifndef DECORUM_SERVER_WIRE_H
#define DECORUM_SERVER_WIRE_H

#include "decorum.h"
#include "protocol/buffer.h"

#include <signal.h>

#define WIRE_CANCEL_SIGNAL SIGRTMIN

/* A worker's descriptors. They are two pipes, since a process that waits to read a socket is also
 * woken whenever what it has written is read. */
enum { WIRE_ORDERS = 3, WIRE_REPORTS = 4 };

/* The places of a worker's arguments. All but the version are numerals. */
enum {
  WIRE_ARGUMENT_VERSION = 1,
  WIRE_ARGUMENT_DAEMON_PID,
  WIRE_ARGUMENT_MAX_WIDTH,
  WIRE_ARGUMENT_MAX_NUMERAL,
  WIRE_ARGUMENT_MAX_EXPANSION,
  WIRE_ARGUMENT_COUNT,
};

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)

/* Monotonic nanoseconds, the same in every process. */
uint64_t wire_now(void);

typedef enum Operation {
  OPERATION_RELEASE, /* forget the session; there is no report */
  OPERATION_CLEAR_CACHE,
  OPERATION_CHECK_OPTIONS,
  OPERATION_RUN,
  OPERATION_ASSERT,
  OPERATION_PUSH,
  OPERATION_POP,
  OPERATION_CHECK,
  OPERATION_MODEL, /* this and the rest ask about the last check */
  OPERATION_VALUES,
  OPERATION_CORE,
  OPERATION_EXPLAIN,
  OPERATION_PROFILE,
  OPERATION_MIN_CARDINALITY,
} Operation;

/* Why a check got no answer from the solver. */
typedef enum Mishap { MISHAP_NONE, MISHAP_TIMEOUT, MISHAP_MEMOUT, MISHAP_CRASH } Mishap;

const char *mishap_name(Mishap mishap);

typedef struct OrderFields {
  Operation operation;
  int serial;
  uint64_t deadline;
  uint64_t check_timeout_ms;
  uint64_t max_conflicts;
  uint64_t rlimit;
  uint64_t memory_mb;
  uint64_t cache_mb;
  uint64_t journal_room; /* bytes that the order may add to the journal */
  uint64_t reply_room;
  uint32_t levels;
  bool named; /* `name` counts, even if it is empty */
  bool minimal;
  bool progress;

  bool load_stack;      /* start again from `stack` */
  bool load_outcome;    /* the last check was `check`, whatever the solver remembers */
  DecorumStatus status; /* of that check */
  bool outcome_dropped; /* there was a check, and the daemon could not keep what is known of it */

  /* Of a script. */
  bool one_shot; /* release the session afterwards */
  bool keep_going;
  bool eager; /* send a checkpoint around every check, not only around long ones */
  uint32_t line;
  uint32_t column;
  uint64_t commands_done; /* by earlier workers */
  Mishap skipping;        /* run nothing, and give each check this reason */
} OrderFields;

/* In an order that was read, a NUL follows each span. */
typedef struct Order {
  OrderFields fields;
  Span stack; /* the journal */
  Span check; /* the outcome: see server/daemon/outcome.h */
  Span pins;
  Span model;
  Span name;    /* of the assertion, or of the script's file */
  Span text;    /* a script, a term, a sort, or terms that each end in a NUL */
  Span cache;   /* the path of the tenant's cache, if there is one */
  Span options; /* for a new solver: names and values in turn, each ending in a NUL */
} Order;

typedef enum ReportKind {
  REPORT_READY,      /* once, before any other: it handles signals, and will die with the daemon */
  REPORT_PROGRESS,   /* `body` is the value of a $/progress notification */
  REPORT_REBUILT,    /* the journal has been run */
  REPORT_CHECKPOINT, /* a point from which another worker could take the script up */
  REPORT_DONE,       /* `body` holds the members of the result */
  REPORT_FAILED,     /* `body` is the error object, unless `out_of_time` */
} ReportKind;

typedef struct ReportFields {
  ReportKind kind;
  uint64_t commands_done;
  uint64_t errors;
  bool in_check;      /* the next command is a check, and is under way */
  bool in_last;       /* and no command follows it */
  Mishap skipping;    /* the rest of the script is only searched for checks */
  bool stack_touched; /* of a failure: the solver no longer matches the journal */
  bool outcome_touched;
  bool out_of_time; /* the daemon words this failure, since it knows how long the order waited */
  bool recalling;   /* the time ran out while the last check was repeated */
  uint64_t statuses[3];     /* checks by DecorumStatus, since the last checkpoint */
  DecorumCacheCounts cache; /* likewise */
} ReportFields;

/* `errors`, `changes`, `output` and `checks` hold only what is new since the last checkpoint. */
typedef struct Report {
  ReportFields fields;
  Span changes;
  Span output; /* the inside of a JSON string */
  Span checks; /* JSON objects with commas between them */
  Span body;
  Span warning; /* about the cache */
} Report;

void wire_write_order(Buffer *output, const Order *order);
void wire_write_report(Buffer *output, const Report *report);

/* The size of the frame that `input` starts with, or zero while that is not known. */
size_t wire_frame_size(Span input);

/* These take one whole frame, and look into it. False if it is malformed. */
bool wire_read_order(Span frame, Order *order);
bool wire_read_report(Span frame, Report *report);

/* Takes the first option off `options`. False if no whole one is left. */
bool wire_next_option(Span *options, const char **name, const char **value);

/* The members of the result of a check that the solver did not get to answer. */
void wire_write_unknown(Buffer *json, Mishap mishap, uint64_t nanoseconds);

#endif

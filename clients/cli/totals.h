/* The statistics of a whole run, which Z3 and cvc5 print at its end. */
#ifndef DECORUM_CLI_TOTALS_H
#define DECORUM_CLI_TOTALS_H

#include "options.h"

typedef struct Total {
  char *name;
  uint64_t value;
} Total;

/* Zeroed, they are those of no check. */
typedef struct Totals {
  uint64_t work;
  double milliseconds;
  Total *counters;
  size_t count;
} Totals;

void totals_add_counter(Totals *totals, const char *name, uint64_t value);

/* Z3's go to standard output, and cvc5's to standard error. */
void totals_print(const Totals *totals, Dialect dialect);
void totals_free(Totals *totals);

#endif

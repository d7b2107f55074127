#include "totals.h"

#include "arguments.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void totals_add_counter(Totals *totals, const char *name, uint64_t value) {
  size_t i = 0;
  while (i < totals->count && strcmp(totals->counters[i].name, name) != 0)
    i++;
  if (i == totals->count) {
    totals->counters = extend(totals->counters, totals->count++, sizeof *totals->counters);
    totals->counters[i] = (Total){copy_of(name, strlen(name)), 0};
  }
  totals->counters[i].value += value;
}

static void print_for_z3(const Totals *totals) {
  putchar('(');
  for (size_t i = 0; i < totals->count; i++)
    printf(":%s %" PRIu64 "\n ", totals->counters[i].name, totals->counters[i].value);
  printf(":rlimit-count %" PRIu64 "\n :total-time %.2f)\n", totals->work,
         totals->milliseconds / 1000);
}

static void print_for_cvc5(const Totals *totals) {
  for (size_t i = 0; i < totals->count; i++)
    (void)fprintf(stderr, "%s = %" PRIu64 "\n", totals->counters[i].name,
                  totals->counters[i].value);
  (void)fprintf(stderr, "global::totalTime = %.0fms\nresource::resourceUnitsUsed = %" PRIu64 "\n",
                totals->milliseconds, totals->work);
}

void totals_print(const Totals *totals, Dialect dialect) {
  (dialect == DIALECT_Z3 ? print_for_z3 : print_for_cvc5)(totals);
}

void totals_free(Totals *totals) {
  for (size_t i = 0; i < totals->count; i++)
    free(totals->counters[i].name);
  free(totals->counters);
}

/* Declares, asserts, checks, and reads a value and a core. */
#include <decorum.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(Decorum *solver, DecorumResult result) {
  if (result == DECORUM_OK)
    return;
  const DecorumError *error = decorum_error(solver);
  fprintf(stderr, "%u:%u: %s\n", error->line, error->column, error->cause);
  exit(1);
}

int main(void) {
  Decorum *solver = decorum_new(NULL);
  const char *declarations = "(declare-const x Int) (declare-const y Int)";
  require(solver, decorum_run(solver, &(DecorumScript){.text = declarations,
                                                       .length = strlen(declarations)}));
  require(solver, decorum_assert(solver, "(= (+ x y) 10)", "sum"));
  require(solver, decorum_assert(solver, "(= (- x y) 4)", "difference"));

  DecorumCheck check;
  DecorumTexts values;
  require(solver, decorum_check(solver, NULL, 0, &check));
  require(solver, decorum_values(solver, (const char *[]){"x", "y"}, 2, &values));
  printf("%s: x = %s, y = %s\n", decorum_status_name(check.status), values.items[0],
         values.items[1]);

  DecorumCore core;
  require(solver, decorum_check(solver, (const char *[]){"(< x y)"}, 1, &check));
  require(solver, decorum_core(solver, true, &core));
  printf("%s: %s contradicts %s\n", decorum_status_name(check.status), core.assumptions.items[0],
         core.names.items[0]);

  decorum_free(solver);
  return 0;
}

/* A solver that knows the integers modulo N:  example-modular N < script.smt2 */
#include "modular.h"

#include <stdio.h>
#include <stdlib.h>

static size_t read_input(void *context, char *buffer, size_t capacity) {
  return fread(buffer, 1, capacity, context);
}

static void write_output(void *context, const char *text, size_t length) {
  (void)context;
  fwrite(text, 1, length, stdout);
}

int main(int count, char **arguments) {
  char *end = NULL;
  const unsigned long long modulus = count == 2 ? strtoull(arguments[1], &end, 10) : 0;
  if (!modulus || modulus > UINT32_MAX || *end) {
    fputs("usage: example-modular N < script.smt2, with N from 1 to 2^32 - 1\n", stderr);
    return 2;
  }
  Modular modular;
  modular_init(&modular, (uint32_t)modulus);
  Decorum *solver = decorum_new(NULL);
  const DecorumScript script = {
      .read = read_input, .write = write_output, .context = stdin, .keep_going = true};
  DecorumResult result = decorum_add_theories(solver, &modular.theory, 1);
  if (result == DECORUM_OK)
    result = decorum_run(solver, &script);
  else
    fprintf(stderr, "%s\n", decorum_error(solver)->cause);
  decorum_free(solver);
  return result != DECORUM_OK;
}

#include "server/daemon/daemon.h"
#include "server/daemon/token_file.h"

#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Otherwise a socket could become descriptor 2, and get the log. */
static bool fill_standard_descriptors(void) {
  for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
    if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) != descriptor)
      return false;
  return true;
}

int main(int count, char **arguments) {
  if (!fill_standard_descriptors() || sodium_init() < 0) {
    fputs("decorumd: /dev/null or the source of random numbers is missing\n", stderr);
    return EXIT_FAILURE;
  }
  if (count > 1 && !strcmp(arguments[1], "token"))
    return token_command(count - 2, arguments + 2);
  Options options;
  int status = EXIT_SUCCESS;
  return options_parse(&options, count, arguments, &status) ? daemon_run(&options) : status;
}

#include "protocol/address.h"
#include "server/daemon/daemon.h"
#include "server/daemon/launch.h"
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

static int run(Options *options, Buffer *default_address) {
  if (!options->listen_count) {
    const bool private = address_default(default_address, options->role != ROLE_STOP);
    options->listen[options->listen_count++] = buffer_string(default_address);
    if (!private) {
      fprintf(stderr, "decorumd: the directory of %s is not private to this user\n",
              options->listen[0]);
      return EXIT_FAILURE;
    }
  }
  if (options->role == ROLE_SERVE)
    return daemon_run(options);
  return options->role == ROLE_ENSURE ? launch_ensure(options) : launch_stop(options);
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
  Buffer default_address = {0};
  if (options_parse(&options, count, arguments, &status))
    status = run(&options, &default_address);
  buffer_free(&default_address);
  return status;
}

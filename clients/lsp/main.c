#include "clients/lsp/server.h"

#include "clients/common/process.h"

#include <getopt.h>
#include <signal.h>
#include <stdio.h>

enum { EXIT_USAGE = 2, DEFAULT_TIMEOUT_MS = 10000 };

static const char help[] =
    "usage: decorum-lsp [OPTION]...\n"
    "A language server for SMT-LIB files. An editor starts it, and talks to it on standard\n"
    "input and output.\n"
    "\n"
    "  --connect ADDR  the daemon: unix:PATH or tcp:HOST:PORT. By default DECORUM_ADDR, or\n"
    "                  else your own daemon, which is started if it is not running\n"
    "  --timeout MS    time for each check, 0 for no limit (10000)\n"
    "  --stdio         accepted, since some editors pass it\n"
    "  --help          print this text\n"
    "  --version       print the version\n";

static const struct option options[] = {
    {"connect", required_argument, NULL, 'c'}, {"timeout", required_argument, NULL, 't'},
    {"stdio", no_argument, NULL, 's'},         {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},       {0},
};

static int refuse(const char *cause) {
  fprintf(stderr, "decorum-lsp: %s; see --help\n", cause);
  return EXIT_USAGE;
}

int main(int count, char **arguments) {
  hold_standard_streams();
  const char *address = NULL;
  uint64_t timeout_ms = DEFAULT_TIMEOUT_MS;
  opterr = 0;
  for (int option; (option = getopt_long(count, arguments, ":", options, NULL)) != -1;) {
    if (option == 'h' || option == 'v')
      return fputs(option == 'h' ? help : "decorum-lsp " DECORUM_VERSION "\n", stdout) < 0;
    if (option == '?' || option == ':')
      return refuse(option == '?' ? "unknown option" : "an option lacks its value");
    if (option == 't' && !span_to_number(span_of(optarg), RPC_MAX_COUNT, &timeout_ms))
      return refuse("--timeout takes a number of milliseconds");
    if (option == 'c')
      address = optarg;
  }
  if (optind < count)
    return refuse("it takes no files, which the editor opens");
  signal(SIGPIPE, SIG_IGN);
  return server_run(address, timeout_ms);
}

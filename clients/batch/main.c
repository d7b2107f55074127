#include "clients/batch/run.h"

#include "clients/common/process.h"

static int solve(const Options *options) {
  Run run;
  if (!run_open(&run, options))
    return EXIT_USAGE;
  if (!options->broker.url)
    solve_in_daemon(&run);
  else
#ifdef DECORUM_WITH_NATS
    solve_on_nodes(&run);
#else
    run_abandon(&run, "--nats needs a build with libnats");
#endif
  return run_close(&run);
}

int main(int count, char **arguments) {
  hold_standard_streams();
  Options options;
  options_parse(&options, count, arguments);
  const int status = solve(&options);
  cJSON_Delete(options.task.options);
  return status;
}

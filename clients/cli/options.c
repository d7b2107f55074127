#include "options.h"

#include "dialect.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: decorum [FILE|-] [OPTION]...\n"
    "Runs an SMT-LIB 2.6 script, from standard input if there is no FILE.\n"
    "\n"
    "  --timeout MS       answer unknown to a check that takes longer\n"
    "  --tlimit MS        the same for the whole run; also -T:SECONDS\n"
    "  --memory MB        answer unknown instead of using more\n"
    "  --max-conflicts N  answer unknown to a check that needs more\n"
    "  --rlimit N         answer unknown to a check that needs more units of work\n"
    "  --dialect NAME     answer as z3 or cvc5 does; the default under those names\n"
    "  --cache FILE       keep what is learned in FILE, and use what is there\n"
    "  --max-cache MB     the size of that file (%d)\n"
    "  --cache-without L  leave out a layer: verdicts, witnesses or arrangements\n"
    "  --connect ADDR     solve in a daemon, at unix:PATH, tcp:HOST:PORT or default;\n"
    "                     DECORUM_ADDR does the same, and DECORUM_TOKEN gives a token\n"
    "  --stats            print each check's time and counters to standard error\n"
    "  --profile          print where each check's work went to standard error\n"
    "  --seed N           vary the search; the same seed gives the same run\n"
    "  --set NAME=VALUE   set an option, as (set-option :NAME VALUE) does\n"
    "  --options          list the options: name, default, range and meaning\n"
    "  --trace MODULE     print the steps of a module, or of all, to standard error\n"
    "  --max-width N      bits in a bit-vector (%d)\n"
    "  --max-numeral N    digits in a numeral (%d)\n"
    "  --max-expansion N  terms that one command's definitions unfold to (%d)\n"
    "  --help, --version\n"
    "\n"
    "Flags for other solvers work too: -in, -smt2, --incremental, --lang smt2 and the like.\n"
    "The exit status is 1 if a command failed, and 2 if the script could not be started.\n";

/* What other solvers need to be told, and Decorum does anyway. */
static const char *const implied[] = {
    "-smt2",
    "--smt2",
    "--incremental",
    "-i",
    "--interactive",
    "--no-interactive",
    "--produce-models",
    "-m",
    "--quiet",
    "-q",
    "-nw",
    "--smt2-model-format",
    "--produce-unsat-cores",
    "--produce-unsat-assumptions",
    "--no-interactive-prompt",
};

static bool limit_of(Arguments *arguments, const char *flag, uint32_t *limit) {
  uint64_t number = 0;
  if (!number_of(arguments, flag, INT32_MAX, &number))
    return false;
  *limit = (uint32_t)number;
  return true;
}

static bool take_number(Arguments *arguments, Options *options) {
  const uint64_t most = LARGEST_AMOUNT;
  DecorumBudget *budget = &options->budget;
  if (number_of(arguments, "-T:", most, &budget->timeout_ms)) {
    budget->timeout_ms *= 1000;
    return true;
  }
  return number_of(arguments, "--tlimit", most, &budget->timeout_ms) ||
         number_of(arguments, "--timeout", most, &budget->check_timeout_ms) ||
         number_of(arguments, "--tlimit-per", most, &budget->check_timeout_ms) ||
         number_of(arguments, "-t:", most, &budget->check_timeout_ms) ||
         number_of(arguments, "--max-conflicts", UINT64_MAX, &budget->max_conflicts) ||
         number_of(arguments, "--rlimit", UINT64_MAX, &budget->rlimit) ||
         number_of(arguments, "--memory", most, &options->memory_mb) ||
         number_of(arguments, "-memory:", most, &options->memory_mb) ||
         limit_of(arguments, "--max-width", &options->settings.max_width) ||
         limit_of(arguments, "--max-numeral", &options->settings.max_numeral) ||
         limit_of(arguments, "--max-expansion", &options->settings.max_expansion);
}

static bool take_cache(Arguments *arguments, DecorumCacheSettings *cache) {
  static const char *const layers[DECORUM_LAYER_COUNT] = {"verdicts", "witnesses", "arrangements"};
  if (number_of(arguments, "--max-cache", LARGEST_AMOUNT, &cache->max_bytes)) {
    cache->max_bytes <<= 20;
    return true;
  }
  const char *path = value_of(arguments, "--cache");
  if (path) {
    cache->path = path;
    return true;
  }
  const char *name = value_of(arguments, "--cache-without");
  for (DecorumLayer layer = 0; name && layer < DECORUM_LAYER_COUNT; layer++)
    if (!strcmp(name, layers[layer]))
      return cache->without[layer] = true;
  if (name)
    refuse("the cache has no layer", name);
  return false;
}

void options_add_assignment(Options *options, const char *name, const char *value) {
  options->assignments =
      extend(options->assignments, options->assignment_count, sizeof(Assignment));
  options->assignments[options->assignment_count++] = (Assignment){name, value};
}

static bool take_assignment(Arguments *arguments, Options *options) {
  const char *seed = value_of(arguments, "--seed");
  const char *pair = seed ? NULL : value_of(arguments, "--set");
  if (seed)
    options_add_assignment(options, "random-seed", seed);
  if (!pair)
    return seed;
  const size_t length = strcspn(pair, "=");
  if (!pair[length])
    refuse("expected NAME=VALUE after --set, not", pair);
  options_add_assignment(options, copy_of(pair, length), pair + length + 1);
  return true;
}

void options_assign(const Options *options, Decorum *decorum) {
  for (size_t i = 0; i < options->assignment_count; i++) {
    const Assignment *assignment = &options->assignments[i];
    if (decorum_set_option(decorum, assignment->name, assignment->value) == DECORUM_OK)
      continue;
    char problem[128];
    (void)snprintf(problem, sizeof problem, "%s:", decorum_error(decorum)->cause);
    refuse(problem, assignment->name);
  }
}

static bool take_trace(Arguments *arguments, Options *options) {
  const char *module = value_of(arguments, "--trace");
  if (!module)
    return false;
  bool known = !strcmp(module, "all");
  for (size_t i = 0; decorum_trace_module(i); i++)
    known |= !strcmp(module, decorum_trace_module(i));
  if (!known) {
    (void)fputs("decorum: the modules are all", stderr);
    for (size_t i = 0; decorum_trace_module(i); i++)
      (void)fprintf(stderr, ", %s", decorum_trace_module(i));
    (void)fputc('\n', stderr);
    refuse("there is no module", module);
  }
  options->traced = extend(options->traced, options->traced_count, sizeof module);
  options->traced[options->traced_count++] = module;
  return true;
}

static void list_options(void) {
  DecorumOption option;
  for (size_t i = 0; decorum_option(i, &option); i++) {
    char range[32] = "false..true";
    char standard[16];
    (void)snprintf(standard, sizeof standard, "%s", option.standard ? "true" : "false");
    if (!option.is_switch) {
      (void)snprintf(range, sizeof range, "%" PRIu32 "..%" PRIu32, option.least, option.most);
      (void)snprintf(standard, sizeof standard, "%" PRIu32, option.standard);
    }
    printf("%-30s %-8s %-14s %s%s\n", option.name, standard, range, option.meaning,
           option.changes_answers ? " (can change answers)" : "");
  }
}

static bool take_implied(Arguments *arguments) {
  for (size_t i = 0; i < sizeof implied / sizeof *implied; i++)
    if (is(arguments, implied[i]))
      return true;
  const char *language = value_of(arguments, "--lang");
  if (!language)
    language = value_of(arguments, "-L");
  if (language && strncmp(language, "smt", 3) != 0)
    refuse("the only language is smt2, not", language);
  return language;
}

static void take_flag(Arguments *arguments, Options *options) {
  if (is(arguments, "--help") || is(arguments, "-h") || is(arguments, "-?")) {
    printf(usage, DECORUM_DEFAULT_CACHE_MB, DECORUM_DEFAULT_MAX_WIDTH, DECORUM_DEFAULT_MAX_NUMERAL,
           DECORUM_DEFAULT_MAX_EXPANSION);
    exit(EXIT_SUCCESS);
  }
  if (is(arguments, "--version") || is(arguments, "-version")) {
    dialect_print_version(options);
    exit(EXIT_SUCCESS);
  }
  if (is(arguments, "--options")) {
    list_options();
    exit(EXIT_SUCCESS);
  }
  const char *address = value_of(arguments, "--connect");
  if (address)
    options->connect = address;
  else if (is(arguments, "--stats") || is(arguments, "-st"))
    options->stats = true;
  else if (is(arguments, "--profile"))
    options_add_assignment(options, "profile", "true");
  else if (!take_number(arguments, options) && !take_cache(arguments, &options->cache) &&
           !take_assignment(arguments, options) && !take_trace(arguments, options) &&
           !take_implied(arguments) && !dialect_take_other_flag(arguments, options))
    refuse("unknown option", arguments->current);
}

void options_set_input(Options *options, const char *file) {
  if (options->has_input && (options->file || file))
    refuse("expected one script, but there is also", file ? file : "standard input");
  options->has_input = true;
  options->file = file;
}

/* A file is named in the usual way, unless the dialect reads the argument as something else. */
static void take_argument(Arguments *arguments, Options *options) {
  dialect_respell(options, arguments);
  if (is(arguments, "-") || is(arguments, "-in"))
    options_set_input(options, NULL);
  else if (dialect_take_argument(arguments, options))
    return;
  else if (arguments->current[0] == '-')
    take_flag(arguments, options);
  else
    options_set_input(options, arguments->current);
}

Options options_parse(int count, char **arguments) {
  Options options = {0};
  Arguments rest = {.next = arguments + (count > 0)};
  bool flags_ended = false;
  dialect_choose(&options, arguments);
  while ((rest.current = *rest.next++)) {
    if (flags_ended)
      options_set_input(&options, is(&rest, "-") ? NULL : rest.current);
    else if (is(&rest, "--"))
      flags_ended = true;
    else
      take_argument(&rest, &options);
  }
  if (options.cache.path && options.connect)
    refuse("a daemon has its own cache, so --connect does not go with", "--cache");
  return options;
}

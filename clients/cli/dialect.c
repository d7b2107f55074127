#include "dialect.h"

#include <ctype.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { Z3_EXIT_OPEN_FILE = 108, Z3_EXIT_COMMAND_LINE = 109 };

static const char *const dialect_names[] = {
    [DIALECT_DECORUM] = "decorum", [DIALECT_Z3] = "z3", [DIALECT_CVC5] = "cvc5"};

/* 41303 for "-4.13.3", and zero for what is no version. */
static uint32_t version_in(const char *suffix) {
  uint32_t version = 0;
  for (int part = 0; part < 3; part++) {
    if (*suffix != (part ? '.' : '-') || !isdigit((unsigned char)suffix[1]))
      return 0;
    char *end = NULL;
    const unsigned long number = strtoul(suffix + 1, &end, 10);
    if (number > 99)
      return 0;
    version = 100 * version + (uint32_t)number;
    suffix = end;
  }
  return version;
}

static void choose_by_name(Options *options, const char *program) {
  const char *name = strrchr(program, '/') ? strrchr(program, '/') + 1 : program;
  for (Dialect dialect = DIALECT_Z3; dialect <= DIALECT_CVC5; dialect++) {
    const size_t length = strlen(dialect_names[dialect]);
    if (!strncasecmp(name, dialect_names[dialect], length) &&
        !isalnum((unsigned char)name[length])) {
      options->dialect = dialect;
      options->dialect_version = version_in(name + length);
    }
  }
}

static Dialect dialect_named(const char *name) {
  for (Dialect dialect = DIALECT_DECORUM; dialect <= DIALECT_CVC5; dialect++)
    if (!strcmp(name, dialect_names[dialect]))
      return dialect;
  refuse("the dialects are decorum, z3 and cvc5, not", name);
}

void dialect_choose(Options *options, char *const *arguments) {
  if (!*arguments)
    return;
  choose_by_name(options, *arguments);
  Arguments rest = {.next = (char **)arguments + 1};
  while ((rest.current = *rest.next++) && !is(&rest, "--")) {
    const char *name = value_of(&rest, "--dialect");
    if (name)
      options->dialect = dialect_named(name);
  }
  if (options->dialect)
    refusal_status = options->dialect == DIALECT_Z3 ? Z3_EXIT_COMMAND_LINE : EXIT_FAILURE;
  if (options->dialect)
    options_add_assignment(options, "dialect", dialect_names[options->dialect]);
  if (options->dialect && options->dialect_version) {
    static char digits[16];
    (void)snprintf(digits, sizeof digits, "%u", options->dialect_version);
    options_add_assignment(options, "dialect-version", digits);
  }
}

/* Tools read the version with a pattern, which leaves room for the program's own name after it. */
void dialect_print_version(const Options *options) {
  const bool z3 = options->dialect == DIALECT_Z3;
  const uint32_t usual = z3 ? DECORUM_Z3_VERSION : DECORUM_CVC5_VERSION;
  const uint32_t version = options->dialect_version ? options->dialect_version : usual;
  if (options->dialect)
    printf("%s version %u.%u.%u%s", z3 ? "Z3" : "This is cvc5", version / 10000,
           version / 100 % 100, version % 100, z3 ? " - 64 bit - " : "\n");
  printf("decorum %s\n", decorum_version());
}

/* One that ends in a colon has its value after that. */
static bool is_z3_flag(const char *name) {
  static const char *const flags[] = {"smt2", "in", "st", "version", "nw",      "model", "h",
                                      "?",    "T:", "t:", "v:",      "memory:", "file:", "rs:"};
  for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
    const size_t length = strlen(flags[i]);
    if (!strncmp(name, flags[i], length) && (flags[i][length - 1] == ':' || !name[length]))
      return true;
  }
  return false;
}

void dialect_respell(const Options *options, Arguments *arguments) {
  const char *argument = arguments->current;
  if (options->dialect != DIALECT_Z3)
    return;
  if (!strncmp(argument, "--", 2) && is_z3_flag(argument + 2)) {
    arguments->current = argument + 1;
  } else if (argument[0] == '/' && is_z3_flag(argument + 1) && access(argument, F_OK)) {
    char *flag = (char *)argument; /* the strings of a command line may be changed */
    flag[0] = '-';
    arguments->current = flag;
  }
}

/* Most parameters of other solvers tune what Decorum does not have. */
static void assign_if_known(Options *options, const char *text, size_t length, const char *value) {
  char *name = copy_of(text, length);
  if (decorum_has_option(name))
    options_add_assignment(options, name, value);
  else
    free(name);
}

static bool take_z3_parameter(const char *argument, Options *options) {
  static const char memory[] = "memory_max_size=";
  size_t length = 0;
  while (isalnum((unsigned char)argument[length]) ||
         (length && argument[length] && strchr("._-", argument[length])))
    length++;
  if (!length || argument[length] != '=' || !access(argument, F_OK))
    return false;
  if (!strncasecmp(argument, memory, strlen(memory)))
    options->memory_mb = number_for("memory_max_size", argument + length + 1, LARGEST_AMOUNT);
  else
    assign_if_known(options, argument, length, argument + length + 1);
  return true;
}

static bool take_z3_argument(Arguments *arguments, Options *options) {
  const char *seed = value_of(arguments, "-rs:");
  const char *file = value_of(arguments, "-file:");
  if (seed)
    options_add_assignment(options, "random-seed", seed);
  else if (file)
    options_set_input(options, file);
  else if (is(arguments, "-model"))
    options_add_assignment(options, "dump-models", "true");
  else if (is(arguments, "-st"))
    options->totals = true;
  else
    return value_of(arguments, "-v:") ||
           number_of(arguments, "-T:", UINT32_MAX, &options->alarm_seconds) ||
           take_z3_parameter(arguments->current, options);
  return true;
}

static bool take_cvc5_argument(Arguments *arguments, Options *options) {
  if (is(arguments, "--stats"))
    return options->totals = true;
  const char *seed = value_of(arguments, "--random-seed");
  if (seed)
    options_add_assignment(options, "random-seed", seed);
  return seed || is(arguments, "-v") || value_of(arguments, "--force-logic") ||
         value_of(arguments, "--output-lang") ||
         number_of(arguments, "--rlimit-per", UINT64_MAX, &options->budget.rlimit);
}

bool dialect_take_argument(Arguments *arguments, Options *options) {
  return value_of(arguments, "--dialect") ||
         (options->dialect == DIALECT_Z3 && take_z3_argument(arguments, options)) ||
         (options->dialect == DIALECT_CVC5 && take_cvc5_argument(arguments, options));
}

/* Each option of cvc5 is also a flag: --name, --no-name or --name=value. */
bool dialect_take_other_flag(const Arguments *arguments, Options *options) {
  if (options->dialect != DIALECT_CVC5 || strncmp(arguments->current, "--", 2) != 0)
    return false;
  const char *name = arguments->current + 2;
  const size_t length = strcspn(name, "=");
  if (name[length])
    assign_if_known(options, name, length, name + length + 1);
  else if (!strncmp(name, "no-", 3))
    assign_if_known(options, name + 3, length - 3, "false");
  else
    assign_if_known(options, name, length, "true");
  return true;
}

int dialect_missing_file_status(const Options *options) {
  return options->dialect == DIALECT_Z3 ? Z3_EXIT_OPEN_FILE : refusal_status;
}

/* Why3 knows the second line, and takes the first alone for a crash on a busy machine. */
static void say_timeout(int signal_number) {
  static const char line[] = "timeout\n";
  static const char note[] = "decorum: interrupted by timeout\n";
  (void)signal_number;
  const bool said = write(STDOUT_FILENO, line, sizeof line - 1) > 0;
  (void)!write(STDERR_FILENO, note, sizeof note - 1);
  _exit(said ? EXIT_SUCCESS : EXIT_FAILURE);
}

void dialect_start_alarm(const Options *options) {
  if (!options->alarm_seconds)
    return;
  (void)signal(SIGALRM, say_timeout);
  alarm((unsigned)options->alarm_seconds);
}

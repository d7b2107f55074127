/* What other solvers, and earlier versions of the standard, call the options. */
#include "smtlib/command/session.h"

enum { LONGEST_NAME = 64 };

typedef struct Alias {
  const char *name;
  const char *option;
} Alias;

static const Alias standard_aliases[] = {
    {"global-decls", "global-declarations"},
    {"interactive-mode", "produce-assertions"},
    {"smt.core.minimize", "minimal-unsat-cores"},
    {"tlimit-per", "timeout"},
    {0},
};

/* Z3's ways to steer and to limit the search. They take effect in every dialect. */
static const Alias z3_aliases[] = {
    {"auto-config", "auto-config"},
    {"smt.auto-config", "auto-config"},
    {"smt.arith.nl", "arith-nonlinear"},
    {"smt.arith.solver", "arith-z3-solver"},
    {"smt.mbqi", "quantifier-mbqi"},
    {"smt.qi.eager-threshold", "quantifier-eager-cost"},
    {"smt.qi.lazy-threshold", "quantifier-lazy-cost"},
    {"random-seed", "random-seed"},
    {"smt.random-seed", "random-seed"},
    {"sat.random-seed", "random-seed"},
    {"rlimit", "rlimit"},
    {0},
};

static const Alias dialect_aliases[] = {
    {"model.v2", "model-v2"},
    {"rlimit-per", "rlimit"},
    {"sat.core.minimize", "minimal-unsat-cores"},
    {"seed", "random-seed"},
    {"soft-timeout", "timeout"},
    {"unsat-core", "produce-unsat-cores"},
    {0},
};

static const OptionInfo *find_alias(const Alias *aliases, const char *name, size_t length) {
  for (; aliases->name; aliases++)
    if (strlen(aliases->name) == length && !memcmp(aliases->name, name, length))
      return option_named(aliases->option, strlen(aliases->option));
  return NULL;
}

/* To lower case with hyphens, whatever the locale. False if it is too long for a name. */
static bool fold(const char *name, size_t length, char folded[LONGEST_NAME]) {
  for (size_t i = 0; i < MIN(length, (size_t)LONGEST_NAME); i++) {
    const bool capital = name[i] >= 'A' && name[i] <= 'Z';
    folded[i] = (char)(name[i] == '_' ? '-' : name[i] + capital * ('a' - 'A'));
  }
  return length <= LONGEST_NAME;
}

const OptionInfo *option_by_exact_name(const char *name, size_t length) {
  const OptionInfo *option = find_alias(standard_aliases, name, length);
  return option ? option : option_named(name, length);
}

const OptionInfo *option_by_z3_name(const char *name, size_t length) {
  char folded[LONGEST_NAME] = "";
  return fold(name, length, folded) ? find_alias(z3_aliases, folded, length) : NULL;
}

const OptionInfo *option_by_any_name(const char *name, size_t length) {
  char folded[LONGEST_NAME] = "";
  if (!fold(name, length, folded))
    return NULL;
  const OptionInfo *option = find_alias(z3_aliases, folded, length);
  if (!option)
    option = find_alias(dialect_aliases, folded, length);
  return option ? option : option_by_exact_name(folded, length);
}

#include "modular.h"

#include <stdlib.h>

enum { ZERO, ONE, NEG, ADD, MUL, SYMBOL_COUNT };

static const uint32_t operands[] = {0, 0};

static const DecorumTheorySymbol symbols[SYMBOL_COUNT] = {
    [ZERO] = {"mod.zero", 0, NULL, 0},   [ONE] = {"mod.one", 0, NULL, 0},
    [NEG] = {"mod.neg", 1, operands, 0}, [ADD] = {"mod.add", 2, operands, 0},
    [MUL] = {"mod.mul", 2, operands, 0},
};

static bool evaluate(void *context, uint32_t symbol, const uint32_t *arguments, uint32_t *result) {
  const uint64_t modulus = ((const Modular *)context)->sort.most;
  uint64_t value = symbol == ONE;
  if (symbol == NEG)
    value = modulus - arguments[0];
  else if (symbol == ADD)
    value = (uint64_t)arguments[0] + arguments[1];
  else if (symbol == MUL)
    value = (uint64_t)arguments[0] * arguments[1];
  *result = (uint32_t)(value % modulus);
  return true;
}

/* Plain backtracking over the variables in their order. A subterm comes before its term, so most
 * variables are computed from earlier ones, and only the rest are tried with every value. */
typedef struct Search {
  Modular *modular;
  const DecorumProblem *problem;
  bool *mentioned;
} Search;

static uint32_t arity_of(const DecorumLiteral *literal) {
  return literal->symbol == DECORUM_DIFFERENT ? 2 : symbols[literal->symbol].arity;
}

/* Whether its arguments are all among the first `count` variables. */
static bool is_ready(const DecorumLiteral *literal, uint32_t count) {
  for (uint32_t i = 0; i < arity_of(literal); i++)
    if (literal->arguments[i] >= count)
      return false;
  return true;
}

static uint32_t compute(const Search *search, const DecorumLiteral *literal) {
  uint32_t arguments[2] = {0, 0};
  uint32_t result = 0;
  for (uint32_t i = 0; i < arity_of(literal); i++)
    arguments[i] = search->problem->values[literal->arguments[i]];
  evaluate(search->modular, literal->symbol, arguments, &result);
  return result;
}

/* Of the literals over the first `count` variables. */
static bool all_hold(const Search *search, uint32_t count) {
  const uint32_t *values = search->problem->values;
  for (size_t i = 0; i < search->problem->literal_count; i++) {
    const DecorumLiteral *literal = &search->problem->literals[i];
    if (!is_ready(literal, count))
      continue;
    if (literal->symbol == DECORUM_DIFFERENT
            ? values[literal->arguments[0]] == values[literal->arguments[1]]
            : literal->result < count && compute(search, literal) != values[literal->result])
      return false;
  }
  return true;
}

/* The literal that computes a variable from earlier ones, or NULL. */
static const DecorumLiteral *definition(const Search *search, uint32_t variable) {
  for (size_t i = 0; i < search->problem->literal_count; i++) {
    const DecorumLiteral *literal = &search->problem->literals[i];
    if (literal->symbol != DECORUM_DIFFERENT && literal->result == variable &&
        is_ready(literal, variable))
      return literal;
  }
  return NULL;
}

static bool has_other_value(const Search *search, uint32_t variable) {
  return search->mentioned[variable] && !definition(search, variable) &&
         search->problem->values[variable] + 1 < search->modular->sort.most;
}

static DecorumStatus backtrack(const Search *search) {
  const DecorumProblem *problem = search->problem;
  uint32_t count = 0; /* of the variables with a value */
  while (!decorum_problem_interrupted(problem)) {
    if (!all_hold(search, count)) {
      while (count && !has_other_value(search, count - 1))
        count--;
      if (!count)
        return DECORUM_UNSAT;
      problem->values[count - 1]++;
    } else if (count < problem->variable_count) {
      const DecorumLiteral *literal = definition(search, count);
      problem->values[count++] = literal ? compute(search, literal) : 0;
    } else {
      return DECORUM_SAT;
    }
  }
  return DECORUM_UNKNOWN;
}

/* The sizes need no look: they lie within those that the theory allows, and there is only one. */
static DecorumStatus decide(void *context, const DecorumProblem *problem) {
  const Search search = {context, problem,
                         calloc((size_t)problem->variable_count + 1, sizeof(bool))};
  if (!search.mentioned)
    return DECORUM_UNKNOWN;
  for (size_t i = 0; i < problem->literal_count; i++) {
    const DecorumLiteral *literal = &problem->literals[i];
    for (uint32_t j = 0; j < arity_of(literal); j++)
      search.mentioned[literal->arguments[j]] = true;
    if (literal->symbol != DECORUM_DIFFERENT)
      search.mentioned[literal->result] = true;
  }
  const DecorumStatus status = backtrack(&search);
  free(search.mentioned);
  return status;
}

void modular_init(Modular *modular, uint32_t modulus) {
  modular->sort = (DecorumTheorySort){"Mod", DECORUM_ARBITRARY, modulus, modulus};
  modular->theory = (DecorumTheory){.name = "modular",
                                    .sorts = &modular->sort,
                                    .sort_count = 1,
                                    .symbols = symbols,
                                    .symbol_count = SYMBOL_COUNT,
                                    .context = modular,
                                    .decide = decide,
                                    .evaluate = evaluate};
}

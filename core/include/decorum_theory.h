/* Theories written by users, which Decorum combines with its own and with each other.
 *
 * A theory has sorts, symbols over them, and a procedure that decides conjunctions of flat
 * literals. Scripts then use those names like declared ones: inside arrays, sets, bags and
 * datatypes, under other functions, and in any Boolean structure. Theories that name the same sort
 * share it.
 *
 * The elements of a sort of size n are the numbers below n. Each theory numbers them as it likes.
 */
#ifndef DECORUM_THEORY_H
#define DECORUM_THEORY_H

#include "decorum.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The size of an infinite sort. */
#define DECORUM_INFINITE UINT64_MAX

/* In the place of a sort: the result of a predicate, whose values are 0 and 1. */
#define DECORUM_BOOL UINT32_MAX

/* In the place of a symbol: the two arguments differ. */
#define DECORUM_DIFFERENT UINT32_MAX

/* What a theory promises about one of its sorts, which decides what it is asked. */
typedef enum DecorumProperty {
  /* No promise. It is asked about any range of sizes. */
  DECORUM_ARBITRARY,
  /* What has a model has an infinite one. It is asked about that size alone, so it is complete only
   * while no theory or assertion makes the sort finite. */
  DECORUM_STABLY_INFINITE,
  /* Smooth: what has a model has one of every larger size. It is asked about one size at a time,
   * from which Decorum works out the witnesses of a polite theory and the mincard of a shiny one.
   */
  DECORUM_POLITE,
  DECORUM_SHINY,
} DecorumProperty;

typedef struct DecorumTheorySort {
  const char *name;
  DecorumProperty property;
  /* The sizes that the theory allows lie between these; zero is no bound. Only an arbitrary theory
   * can have a `most`. */
  uint32_t least;
  uint32_t most;
} DecorumTheorySort;

/* Sorts are positions in the theory's list. */
typedef struct DecorumTheorySymbol {
  const char *name;
  uint32_t arity;
  const uint32_t *domain;
  uint32_t range; /* or DECORUM_BOOL */
} DecorumTheorySymbol;

/* `symbol(arguments) = result`, all variables, except that a predicate's result is 0 or 1. */
typedef struct DecorumLiteral {
  uint32_t symbol; /* a position in the theory's list, or DECORUM_DIFFERENT */
  const uint32_t *arguments;
  uint32_t result;
} DecorumLiteral;

/* Both ends count, and either may be DECORUM_INFINITE. */
typedef struct DecorumSizes {
  uint64_t least;
  uint64_t most;
} DecorumSizes;

/* Is there a model of these literals in which each sort has one of its sizes? Variables are the
 * numbers below `variable_count`, and may be equal unless a literal says otherwise. */
typedef struct DecorumProblem {
  const DecorumLiteral *literals;
  size_t literal_count;
  const uint32_t *variable_sorts;
  uint32_t variable_count;
  const DecorumSizes *sizes; /* for each sort; within those that the theory allows */
  uint32_t *values;          /* for the answer: each variable's element, all zero at first */
  void *budget;              /* for decorum_problem_interrupted */
} DecorumProblem;

/* Cheap enough for each step of a search, which should then answer DECORUM_UNKNOWN. */
bool decorum_problem_interrupted(const DecorumProblem *problem);

typedef struct DecorumTheory {
  const char *name;
  const DecorumTheorySort *sorts;
  uint32_t sort_count;
  const DecorumTheorySymbol *symbols;
  uint32_t symbol_count;
  void *context;
  /* DECORUM_UNSAT is trusted. DECORUM_SAT comes with `values`, and is checked through `evaluate`.
   * It may be NULL in a theory without symbols, which then only bounds its sorts. */
  DecorumStatus (*decide)(void *context, const DecorumProblem *problem);
  /* A symbol's value in the model of the last problem that `decide` called DECORUM_SAT, which had
   * one size for each sort. False if the value cannot be given. */
  bool (*evaluate)(void *context, uint32_t symbol, const uint32_t *arguments, uint32_t *result);
} DecorumTheory;

/* Adds theories for good: `reset` keeps them. There must be no declaration, assertion or open level
 * yet. The theories, and all that they point to, must outlive the Decorum.
 *
 * It fails with DECORUM_BAD_INPUT if no method combines them, with each other and with those added
 * before; the cause then names a sort and the theories that share it. */
DecorumResult decorum_add_theories(Decorum *decorum, const DecorumTheory *theories, size_t count);

#ifdef __cplusplus
}
#endif

#endif

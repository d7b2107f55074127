/* What kind of recursion each definition is.
 *
 * Functions that call each other form a *group*. A group is *structural* if each function has a
 * datatype parameter such that, with a constructor over unknown fields in its place, the body
 * normalises to a term whose calls into the group are all on those fields. The test sees only
 * normal forms, so it does not depend on how the cases were written.
 *
 * SMT-LIB reads a definition as a quantified equation, which may be contradictory: f x = f x + 1. A
 * group is *consistent* if some total functions are proved to satisfy it.
 */
#ifndef DECORUM_THEORY_RECURSION_DEFINITION_H
#define DECORUM_THEORY_RECURSION_DEFINITION_H

#include "term/normalize.h"
#include "term/numeral.h"

typedef enum Recursion { RECURSION_NONE, RECURSION_STRUCTURAL, RECURSION_GENERAL } Recursion;

typedef enum Totality {
  TOTALITY_UNEXAMINED,
  TOTALITY_UNPROVED,
  TOTALITY_CONSISTENT,
  TOTALITY_TERMINATING,
} Totality;

typedef struct Group {
  IdVec functions; /* sorted symbols */
  Recursion recursion;
  Totality totality;
  bool closed; /* its values depend on its arguments alone */
} Group;

typedef struct Function {
  Symbol symbol;
  Group *group;
  uint32_t position; /* of the parameter that structural recursion is on */
  Term call;         /* the function over Skolem constants, which stand for any arguments */
  Term body;         /* of that call, normalised */
  IdVec callees;
  uint32_t visit; /* for finding the groups */
} Function;

/* Starts as {.normalizer = {.terms = terms, .budget = budget}}. Once the budget has stopped during
 * a call, a body may have stayed folded: what it says is then not to be trusted until it is
 * cleared. */
typedef struct Definitions {
  Normalizer normalizer;
  VEC(Function *) by_symbol;
  VEC(Group *) groups; /* callees first */
} Definitions;

/* Leaves them as they started. */
void definitions_clear(Definitions *definitions);

/* Examines the function, and all that it calls, if it is new. */
const Function *definition_of(Definitions *definitions, Symbol symbol);

/* totality.c: examines the function's group if that has not been done. */
Totality definition_totality(Definitions *definitions, Symbol symbol);

/* The normal body of a call with normal arguments, or the call itself if the budget stops. */
Term definition_unfold(Definitions *definitions, Term call);

/* Of all the bodies, apart from values. */
IdVec group_subterms(const Definitions *definitions, const Group *group);

Term call_over_parameters(Terms *terms, Symbol function);

/* A constructor over Skolem constants, which stand for any fields. */
Term skolem_construction(Terms *terms, Symbol constructor);

/* The place of a term among the fields of a construction, or their number if it is none. */
uint32_t field_position(const Terms *terms, Term construction, Term term);

/* The call with another argument in one place. */
Term call_with(Terms *terms, Term call, uint32_t position, Term argument);

static inline Term integer(Terms *terms, int64_t value) {
  return term_integer(terms, SORT_INT, value);
}

static inline bool is_user_constant(const Terms *terms, Term term) {
  return term_is_constant(terms, term) &&
         symbol_info(terms, term_payload(terms, term))->kind == SYMBOL_DECLARED;
}

static inline Term function_parameter(Terms *terms, Symbol function, uint32_t position) {
  const Sort sort = symbol_info(terms, function)->domain[position];
  return term_make(terms, OP_PARAMETER, sort, position, 0, NULL);
}

static inline Sort recursion_sort(const Terms *terms, const Function *function) {
  return symbol_info(terms, function->symbol)->domain[function->position];
}

#endif

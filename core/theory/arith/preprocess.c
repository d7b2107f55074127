#include "theory/arith/preprocess.h"

#include "theory/arith/arith.h"
#include "theory/arith/choices.h"
#include "theory/arith/rewrite.h"

static Term simplify_choices(Preprocessor *preprocessor, void *state, Term term) {
  Choices *choices = state;
  choices->terms = preprocessor_terms(preprocessor);
  const Term result = choices_simplify(choices, term);
  return result == term ? NO_TERM : result;
}

static void release(void *state) {
  choices_free(state);
}

static bool solve(Terms *terms, Term formula, bool (*eligible)(void *context, Term constant),
                  void *context, Term *constant, Term *definition) {
  return term_op(terms, formula) == OP_EQ &&
         sort_is_numeric(term_sort(terms, term_arg(terms, formula, 0))) &&
         solve_arith_eq(terms, formula, eligible, context, constant, definition);
}

static const Pass passes[] = {
    {PASS_SWITCH(arith_choices), PASS_SIMPLIFY, KEEPS_EQUIVALENCE, .on_term = simplify_choices},
    {PASS_SWITCH(arith_tables), PASS_ROUND, KEEPS_EQUIVALENCE, .on_batch = join_tables},
    {0},
};

const TheoryPreprocessor arith_preprocessor = {passes, sizeof(Choices), release, .solve = solve};

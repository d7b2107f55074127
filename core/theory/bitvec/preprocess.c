/* A word that is defined by cases, as (ite c (= x a) (= x b)) or as two implications, is
 * (= x (ite c a b)): one multiplexer instead of two comparators, and an equality to solve. */
#include "preprocess/theory.h"
#include "theory/bitvec/bitvec.h"
#include "theory/bitvec/rewrite.h"

enum { CASE_DEPTH = 6 };

static bool is_word_equality(const Terms *terms, Term formula) {
  return term_op(terms, formula) == OP_EQ &&
         sort_kind(terms, term_sort(terms, term_arg(terms, formula, 0))) == KIND_BITVEC;
}

/* The value that every case gives the word, or NO_TERM. */
static Term value_by_cases(Terms *terms, Term formula, Term word, unsigned depth) {
  const TermInfo info = *term_info(terms, formula);
  if (info.op == OP_EQ && (info.args[0] == word || info.args[1] == word))
    return info.args[info.args[0] == word];
  if (info.op != OP_ITE || !depth)
    return NO_TERM;
  const Term then = value_by_cases(terms, info.args[1], word, depth - 1);
  const Term otherwise = then ? value_by_cases(terms, info.args[2], word, depth - 1) : NO_TERM;
  return otherwise ? term_ite(terms, info.args[0], then, otherwise) : NO_TERM;
}

/* An equality that is equivalent to the formula, or NO_TERM. */
static Term as_equality(Terms *terms, Term choice) {
  Term first = choice;
  for (unsigned depth = 0; depth < CASE_DEPTH && term_op(terms, first) == OP_ITE; depth++)
    first = term_arg(terms, first, 1);
  for (uint32_t side = 0; side < 2 && first != choice && is_word_equality(terms, first); side++) {
    const Term word = term_arg(terms, first, side);
    const Term value =
        term_is_constant(terms, word) ? value_by_cases(terms, choice, word, CASE_DEPTH) : NO_TERM;
    if (value)
      return term_eq(terms, word, value);
  }
  return NO_TERM;
}

/* `seen` maps an excuse and a word to the position, from 1, of (or excuse (= word ...)). */
static bool join_with_opposite(Terms *terms, Map *seen, IdVec *conjuncts, uint32_t position,
                               uint32_t equality_at) {
  const Term excuse = term_arg(terms, conjuncts->data[position], !equality_at);
  const Term equality = term_arg(terms, conjuncts->data[position], equality_at);
  for (uint32_t side = 0; side < 2 && is_word_equality(terms, equality); side++) {
    const Term word = term_arg(terms, equality, side);
    if (!term_is_constant(terms, word))
      continue;
    map_put(seen, map_pair(excuse, word), position + 1);
    const Term opposite = term_not(terms, excuse);
    const uint32_t partner = map_get(seen, map_pair(opposite, word));
    if (!partner || term_op(terms, conjuncts->data[partner - 1]) != OP_OR)
      continue;
    const Term *other = term_args(terms, conjuncts->data[partner - 1]);
    const Term then = value_by_cases(terms, other[other[0] == opposite], word, 0);
    const Term value = term_ite(terms, excuse, then, term_arg(terms, equality, !side));
    conjuncts->data[position] = term_plain_eq(terms, word, value);
    conjuncts->data[partner - 1] = TERM_TRUE;
    return true;
  }
  return false;
}

static bool join_cases(Preprocessor *preprocessor, void *state, IdVec *conjuncts) {
  (void)state;
  Terms *terms = preprocessor_terms(preprocessor);
  Map seen = {0};
  bool changed = false;
  for (uint32_t i = 0; i < conjuncts->size; i++) {
    const Term conjunct = conjuncts->data[i];
    if (term_op(terms, conjunct) == OP_OR && term_arity(terms, conjunct) == 2) {
      if (!join_with_opposite(terms, &seen, conjuncts, i, 0))
        join_with_opposite(terms, &seen, conjuncts, i, 1);
    } else {
      const Term equality = as_equality(terms, conjunct);
      if (equality)
        conjuncts->data[i] = equality;
    }
    changed |= conjuncts->data[i] != conjunct;
  }
  map_free(&seen);
  return changed;
}

static const Pass passes[] = {
    {PASS_SWITCH(bitvec_cases), PASS_ROUND, KEEPS_EQUIVALENCE, .on_batch = join_cases},
    {0},
};

const TheoryPreprocessor bitvec_preprocessor = {.passes = passes, .solve = solve_bitvec_eq};

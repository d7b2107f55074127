#include "term/lift_ite.h"

#include "term/rewrite_arith.h"

enum {
  FILTER_WORDS = 4,
  STEPS_AT_FIRST = 1 << 16,
  STEPS_PER_CHOICE = 256,
};

/* What the branches of an ite, at any depth, can be. */
typedef struct Choices {
  Term least; /* of the numerals; NO_TERM if there are none */
  Term greatest;
  uint64_t filter[FILTER_WORDS]; /* a bit for each numeral, which others may share */
  bool open;                     /* some branch is no numeral */
} Choices;

/* `subject` compared with a numeral by OP_EQ, OP_LE or OP_GE. */
typedef struct Comparison {
  Op op;
  Term subject;
  Term numeral;
} Comparison;

struct Lifter {
  Terms *terms;
  Budget *budget;
  IdVec choice_ids; /* by ite or numeral: an index into `choices`, from one */
  VEC(Choices) choices;
  uint32_t numerals;
  Map results[3]; /* by operator, from subject and numeral */
  IdVec stack;
  int64_t steps; /* still allowed */
};

Lifter *lifter_new(Terms *terms, Budget *budget) {
  Lifter *lifter = NEW(Lifter);
  *lifter = (Lifter){.terms = terms, .budget = budget, .steps = STEPS_AT_FIRST};
  vec_push(lifter->choices, (Choices){.open = true});
  return lifter;
}

void lifter_free(Lifter *lifter) {
  vec_free(lifter->choice_ids);
  vec_free(lifter->choices);
  for (size_t i = 0; i < COUNT_OF(lifter->results); i++)
    map_free(&lifter->results[i]);
  vec_free(lifter->stack);
  free(lifter);
}

static int compare_numerals(const Terms *terms, Term a, Term b) {
  Rational values[] = {RATIONAL_ZERO, RATIONAL_ZERO};
  term_numeral_value(terms, a, &values[0]);
  term_numeral_value(terms, b, &values[1]);
  const int order = rational_compare(&values[0], &values[1]);
  rational_free(&values[0]);
  rational_free(&values[1]);
  return order;
}

static void record_choices(Lifter *lifter, Term term, Choices choices) {
  ids_set(&lifter->choice_ids, term, lifter->choices.size);
  vec_push(lifter->choices, choices);
}

/* Of any term but an ite that is not summarised yet. */
static Choices choices_of(Lifter *lifter, Term term) {
  if (!ids_get(&lifter->choice_ids, term) && term_is_numeral(lifter->terms, term)) {
    Choices only = {.least = term, .greatest = term};
    const uint32_t bit = lifter->numerals++;
    only.filter[bit / 64 % FILTER_WORDS] = 1ULL << bit % 64;
    record_choices(lifter, term, only);
  }
  return lifter->choices.data[ids_get(&lifter->choice_ids, term)];
}

static Choices unite(const Terms *terms, Choices a, Choices b) {
  if (b.least && (!a.least || compare_numerals(terms, b.least, a.least) < 0))
    a.least = b.least;
  if (b.greatest && (!a.greatest || compare_numerals(terms, b.greatest, a.greatest) > 0))
    a.greatest = b.greatest;
  for (int i = 0; i < FILTER_WORDS; i++)
    a.filter[i] |= b.filter[i];
  a.open |= b.open;
  return a;
}

static bool needs_summary(const Lifter *lifter, Term term) {
  return term_op(lifter->terms, term) == OP_ITE && !ids_get(&lifter->choice_ids, term);
}

static void summarize(Lifter *lifter, Term root) {
  for (vec_push(lifter->stack, root); lifter->stack.size;) {
    const Term ite = vec_top(lifter->stack);
    const Term *args = term_args(lifter->terms, ite);
    if (!needs_summary(lifter, ite)) {
      lifter->stack.size--;
    } else if (needs_summary(lifter, args[1])) {
      vec_push(lifter->stack, args[1]);
    } else if (needs_summary(lifter, args[2])) {
      vec_push(lifter->stack, args[2]);
    } else {
      const Choices then = choices_of(lifter, args[1]);
      record_choices(lifter, ite, unite(lifter->terms, then, choices_of(lifter, args[2])));
      lifter->steps += STEPS_PER_CHOICE;
    }
  }
}

/* The truth value that all branches give, or NO_TERM. */
static Term decide(Lifter *lifter, Comparison c) {
  const Choices choices = choices_of(lifter, c.subject);
  if (choices.open)
    return NO_TERM;
  if (c.op == OP_EQ) {
    if (c.subject == c.numeral)
      return TERM_TRUE;
    const Choices wanted = choices_of(lifter, c.numeral);
    uint64_t common = 0;
    for (int i = 0; i < FILTER_WORDS; i++)
      common |= wanted.filter[i] & choices.filter[i];
    return common && choices.least != choices.greatest ? NO_TERM
           : choices.least == c.numeral                ? TERM_TRUE
                                                       : TERM_FALSE;
  }
  const int least = compare_numerals(lifter->terms, choices.least, c.numeral);
  const int greatest = compare_numerals(lifter->terms, choices.greatest, c.numeral);
  if (c.op == OP_LE)
    return greatest <= 0 ? TERM_TRUE : least > 0 ? TERM_FALSE : NO_TERM;
  return least >= 0 ? TERM_TRUE : greatest < 0 ? TERM_FALSE : NO_TERM;
}

static Map *results_of(Lifter *lifter, Op op) {
  return &lifter->results[op == OP_EQ ? 0 : op == OP_LE ? 1 : 2];
}

/* NO_TERM for an ite that is still to be lifted. */
static Term known_result(Lifter *lifter, Comparison c) {
  Term result = decide(lifter, c);
  if (result)
    return result;
  if (term_op(lifter->terms, c.subject) == OP_ITE)
    return map_get(results_of(lifter, c.op), map_pair(c.subject, c.numeral));
  return rewrite(lifter->terms,
                 (Application){c.op, SORT_BOOL, 0, 2, (Term[]){c.subject, c.numeral}});
}

static Term lift(Lifter *lifter, Comparison root) {
  Terms *terms = lifter->terms;
  Term result = known_result(lifter, root);
  if (!result)
    vec_push(lifter->stack, root.subject);
  while (lifter->stack.size) {
    if (lifter->steps-- < 0 || budget_spend(lifter->budget, 4)) {
      vec_clear(lifter->stack);
      return NO_TERM;
    }
    const Term ite = vec_top(lifter->stack);
    const Term *args = term_args(terms, ite);
    const Term then = known_result(lifter, (Comparison){root.op, args[1], root.numeral});
    const Term otherwise =
        then ? known_result(lifter, (Comparison){root.op, args[2], root.numeral}) : NO_TERM;
    if (!otherwise) {
      vec_push(lifter->stack, args[then ? 2 : 1]);
      continue;
    }
    result = term_ite(terms, args[0], then, otherwise);
    map_put(results_of(lifter, root.op), map_pair(ite, root.numeral), result);
    lifter->stack.size--;
  }
  return result;
}

Term lift_ite(Lifter *lifter, Term formula) {
  Terms *terms = lifter->terms;
  const bool negated = term_op(terms, formula) == OP_NOT;
  const Term atom = negated ? term_arg(terms, formula, 0) : formula;
  const Op op = term_op(terms, atom);
  if (op != OP_EQ && op != OP_LE && op != OP_GE)
    return formula;
  const Term *sides = term_args(terms, atom);
  const bool swapped = term_is_numeral(terms, sides[0]);
  const Comparison c = {op, sides[swapped], sides[!swapped]};
  if (term_op(terms, c.subject) != OP_ITE || !term_is_numeral(terms, c.numeral))
    return formula;
  summarize(lifter, c.subject);
  const Term lifted = lift(lifter, c);
  return !lifted ? formula : negated ? term_not(terms, lifted) : lifted;
}

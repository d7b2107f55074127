#include "term/numeral.h"
#include "term/signature_rules.h"

const Signature *signature_named(const char *name) {
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    for (const Signature *known = theory_table[id]->signatures; known && known->name; known++)
      if (known->name[0] == name[0] && !strcmp(known->name, name))
        return known;
  return NULL;
}

static Term real_numeral(Terms *terms, Term integer) {
  Rational value = RATIONAL_ZERO;
  term_numeral_value(terms, integer, &value);
  const Term real = term_numeral(terms, SORT_REAL, &value);
  rational_free(&value);
  return real;
}

/* Literals become Real literals, so that a problem over the reals mentions no integers. */
Term term_coerce(Terms *terms, Term term, Sort expected) {
  const Sort found = term_sort(terms, term);
  if (found == expected)
    return term;
  if (!sort_fits(found, expected))
    return NO_TERM;
  if (term_is_numeral(terms, term))
    return real_numeral(terms, term);
  if (term_op(terms, term) == OP_NEG && term_is_numeral(terms, term_arg(terms, term, 0))) {
    const Term magnitude = real_numeral(terms, term_arg(terms, term, 0));
    return term_make(terms, OP_NEG, SORT_REAL, 0, 1, &magnitude);
  }
  return term_make(terms, OP_TO_REAL, SORT_REAL, 0, 1, &term);
}

Term call_fold(const SortCheck *call) {
  const Sort sort = call_sort(call, 0);
  Term result = call->args[0];
  for (uint32_t i = 1; i < call->arity; i++)
    result =
        term_make(call->terms, call->signature->op, sort, 0, 2, (Term[]){result, call->args[i]});
  return result;
}

Term call_chain(SortCheck *call) {
  if (call->arity == 2)
    return call_make(call, SORT_BOOL, 0);
  for (uint32_t i = 0; i + 1 < call->arity; i++)
    call->args[i] = term_make(call->terms, call->signature->op, SORT_BOOL, 0, 2, call->args + i);
  return term_make(call->terms, OP_AND, SORT_BOOL, 0, call->arity - 1, call->args);
}

Term call_refuse(SortCheck *call, SortMismatch mismatch, uint32_t position, const char *phrase) {
  call->mismatch = mismatch;
  call->position = position;
  call->expected = NO_SORT;
  call->phrase = phrase;
  return NO_TERM;
}

static bool coerce_argument(SortCheck *call, uint32_t position, Sort sort) {
  const Term coerced = term_coerce(call->terms, call->args[position], sort);
  if (coerced) {
    call->args[position] = coerced;
    return true;
  }
  call_refuse(call, MISMATCH_ARGUMENT, position, NULL);
  call->expected = sort;
  return false;
}

bool call_expect(SortCheck *call, uint32_t position, Sort sort) {
  return call_sort(call, position) == sort || coerce_argument(call, position, sort);
}

bool call_expect_all(SortCheck *call, Sort sort) {
  for (uint32_t i = 0; i < call->arity; i++)
    if (!call_expect(call, i, sort))
      return false;
  return true;
}

bool call_expect_kind(SortCheck *call, uint32_t position, SortKind kind) {
  if (sort_kind(call->terms, call_sort(call, position)) == kind)
    return true;
  call_refuse(call, MISMATCH_ARGUMENT, position, sort_class_table[kind]->phrase);
  return false;
}

bool call_expect_ascribed(SortCheck *call, SortKind kind) {
  if (call->ascribed && sort_kind(call->terms, call->ascribed) == kind)
    return true;
  call_refuse(call, MISMATCH_ASCRIPTION, 0, sort_class_table[kind]->phrase);
  return false;
}

bool call_expect_alike(SortCheck *call, uint32_t first) {
  Sort sort = call_sort(call, first);
  for (uint32_t i = first + 1; sort == SORT_INT && i < call->arity; i++)
    if (call_sort(call, i) == SORT_REAL)
      sort = SORT_REAL;
  for (uint32_t i = first; i < call->arity; i++)
    if (!call_expect(call, i, sort))
      return false;
  return true;
}

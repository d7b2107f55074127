/* What the rules in the theories' signatures share. */
#ifndef DECORUM_TERM_SIGNATURE_RULES_H
#define DECORUM_TERM_SIGNATURE_RULES_H

#include "theory/theory.h"

static inline Sort call_sort(const SortCheck *call, uint32_t position) {
  return term_sort(call->terms, call->args[position]);
}

static inline Sort call_index_sort(const SortCheck *call, uint32_t position) {
  return sort_info(call->terms, call_sort(call, position))->index;
}

/* The call's operator over all its arguments. */
static inline Term call_make(const SortCheck *call, Sort sort, uint32_t payload) {
  return term_make(call->terms, call->signature->op, sort, payload, call->arity, call->args);
}

/* The call's operator as a binary one, associated to the left. */
Term call_fold(const SortCheck *call);

/* (< a b c) is (and (< a b) (< b c)). */
Term call_chain(SortCheck *call);

/* Records a mismatch, and returns NO_TERM. */
Term call_refuse(SortCheck *call, SortMismatch mismatch, uint32_t position, const char *phrase);

/* Each checks arguments, coerces them, and records a mismatch if it returns false. */
bool call_expect(SortCheck *call, uint32_t position, Sort sort);
bool call_expect_all(SortCheck *call, Sort sort);
bool call_expect_kind(SortCheck *call, uint32_t position, SortKind kind);
bool call_expect_ascribed(SortCheck *call, SortKind kind);

/* The arguments from `first` on get one sort. */
bool call_expect_alike(SortCheck *call, uint32_t first);

#endif

/* Reads from memories, which are arrays from bit-vectors to bit-vectors or Booleans.
 *
 * A read over a store or an `ite` becomes a multiplexer, so that the SAT engine propagates through
 * it instead of meeting one lemma after each candidate model. Reads times stores can be far more
 * than the input, so the multiplexers are paid for from a credit; the array theory gets the rest.
 */
#include "preprocess/internal.h"

enum { CREDIT = 1 << 18 }; /* in bits of multiplexers and comparisons */

bool is_memory(const Terms *terms, Term term) {
  const SortInfo *sort = sort_info(terms, term_sort(terms, term));
  return sort->kind == KIND_ARRAY && sort_kind(terms, sort->index) == KIND_BITVEC &&
         (sort->cell == SORT_BOOL || sort_kind(terms, sort->cell) == KIND_BITVEC);
}

static Term raw_read(Terms *terms, Term memory, Term index) {
  const Sort cell = sort_info(terms, term_sort(terms, memory))->cell;
  return term_make(terms, OP_SELECT, cell, 0, 2, (Term[]){memory, index});
}

static uint64_t cost_of(const Terms *terms, Term read) {
  return (uint64_t)term_width(terms, term_arg(terms, read, 1)) + term_width(terms, read);
}

void refund_read(Preprocessor *preprocessor, Term read) {
  term_state(preprocessor, read)->marks &= ~MARK_EXPANDED;
  preprocessor->expanded_bits -= cost_of(preprocessor->terms, read);
}

Term expand_read(Preprocessor *preprocessor, Term read) {
  Terms *terms = preprocessor->terms;
  if (term_op(terms, read) != OP_SELECT || preprocessor_is_live(preprocessor, read))
    return NO_TERM;
  const Term index = term_arg(terms, read, 1);
  const Term memory = term_arg(terms, read, 0);
  const TermInfo info = *term_info(terms, memory);
  if ((info.op != OP_STORE && info.op != OP_ITE) || !is_memory(terms, memory))
    return NO_TERM;
  if (!(term_state(preprocessor, read)->marks & MARK_EXPANDED)) {
    if (preprocessor->expanded_bits > CREDIT)
      return NO_TERM;
    preprocessor->expanded_bits += cost_of(terms, read);
    term_state(preprocessor, read)->marks |= MARK_EXPANDED;
    record_change(preprocessor, CHANGE_EXPANDED, read);
  }
  Term choice[3];
  if (info.op == OP_STORE) {
    choice[0] = term_plain_eq(terms, info.args[1], index);
    choice[1] = info.args[2];
    choice[2] = raw_read(terms, info.args[0], index);
  } else {
    choice[0] = info.args[0];
    choice[1] = raw_read(terms, info.args[1], index);
    choice[2] = raw_read(terms, info.args[2], index);
  }
  return term_make(terms, OP_ITE, term_sort(terms, read), 0, 3, choice);
}

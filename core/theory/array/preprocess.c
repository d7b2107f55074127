/* A read over a store or an `ite` becomes a multiplexer, so that the SAT engine propagates through
 * it instead of meeting one lemma after each candidate model. Reads times stores can be far more
 * than the input, so the multiplexers are paid for from a credit; the array theory gets the rest.
 */
#include "preprocess/theory.h"
#include "theory/array/array.h"

typedef struct Memories {
  IdVec expanded;         /* by term: whether it is a read whose multiplexer is paid for */
  uint64_t expanded_bits; /* of those multiplexers and their comparisons */
} Memories;

/* A *memory* is an array from bit-vectors to bit-vectors or Booleans. */
static bool is_memory(const Terms *terms, Term term) {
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

static void refund_read(const Terms *terms, void *state, Term read) {
  Memories *memories = state;
  ids_set(&memories->expanded, read, false);
  memories->expanded_bits -= cost_of(terms, read);
}

static Term expand_read(Preprocessor *preprocessor, void *state, Term read) {
  Memories *memories = state;
  Terms *terms = preprocessor_terms(preprocessor);
  if (term_op(terms, read) != OP_SELECT || preprocessor_is_live(preprocessor, read))
    return NO_TERM;
  const Term index = term_arg(terms, read, 1);
  const Term memory = term_arg(terms, read, 0);
  const TermInfo info = *term_info(terms, memory);
  if ((info.op != OP_STORE && info.op != OP_ITE) || !is_memory(terms, memory))
    return NO_TERM;
  if (!ids_get(&memories->expanded, read)) {
    if (memories->expanded_bits > terms->options->array_expand_bits)
      return NO_TERM;
    memories->expanded_bits += cost_of(terms, read);
    ids_set(&memories->expanded, read, true);
    preprocessor_record(preprocessor, THEORY_ARRAY, read);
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

static void release(void *state) {
  Memories *memories = state;
  vec_free(memories->expanded);
}

static const Pass passes[] = {
    {PASS_SWITCH(array_expand_reads), PASS_EXPAND, KEEPS_EQUIVALENCE, .on_term = expand_read},
    {0},
};

const TheoryPreprocessor array_preprocessor = {passes, sizeof(Memories), release,
                                               .undo = refund_read};

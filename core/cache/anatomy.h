/* What a term is, apart from the names in it. */
#ifndef DECORUM_CACHE_ANATOMY_H
#define DECORUM_CACHE_ANATOMY_H

#include "theory/theory.h"

/* A conjunct of an assertion: a term shifted left, with the lowest bit set if it is negated. */
typedef uint32_t Conjunct;

static inline Term conjunct_term(Conjunct conjunct) {
  return conjunct >> 1;
}

/* The symbol that a renaming replaces, or NO_SYMBOL. Constructors and selectors go with their sort.
 */
static inline Symbol named_symbol(const TermInfo *info) {
  const bool named = info->op == OP_APPLY || info->op == OP_CALL || info->op == OP_RECURSE ||
                     info->op == OP_VARIABLE;
  return named ? info->payload : NO_SYMBOL;
}

/* The rest of the payload: places in a datatype's declaration, or a plain number. */
static inline uint64_t nameless_payload(const Terms *terms, const TermInfo *info) {
  if (info->op == OP_CONSTRUCT || info->op == OP_IS)
    return symbol_info(terms, info->payload)->position;
  if (info->op != OP_FIELD)
    return named_symbol(info) || op_has((Op)info->op, TRAIT_LABEL) ? 0 : info->payload;
  const SymbolInfo *selector = symbol_info(terms, info->payload);
  return map_pair(symbol_info(terms, selector->constructor)->position, selector->position);
}

/* Appends the conjuncts of a raw formula that are not yet in `seen`. */
void add_conjuncts(const Terms *terms, Term formula, Map *seen, IdVec *conjuncts);

/* See Theory.open_key. */
static inline uint64_t open_operator(const Terms *terms, Term term) {
  const Theory *theory = theory_of_op(term_op(terms, term));
  return theory->open_key ? theory->open_key(terms, term) : 0;
}

#endif

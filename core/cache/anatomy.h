/* What a term is, apart from the names in it. */
#ifndef DECORUM_CACHE_ANATOMY_H
#define DECORUM_CACHE_ANATOMY_H

#include "term/term.h"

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
    return named_symbol(info) ? 0 : info->payload;
  const SymbolInfo *selector = symbol_info(terms, info->payload);
  return map_pair(symbol_info(terms, selector->constructor)->position, selector->position);
}

static inline bool op_is_commutative(Op op) {
  return op == OP_AND || op == OP_OR || op == OP_XOR || op == OP_EQ || op == OP_DISTINCT ||
         op == OP_ADD || op == OP_MUL;
}

/* Appends the conjuncts of a raw formula that are not yet in `seen`. */
void add_conjuncts(const Terms *terms, Term formula, Map *seen, IdVec *conjuncts);

/* Not zero if the theories leave the term's operator open, so that all its uses share one table: a
 * division that may be by zero, a selector that may be on another constructor, or an order. */
uint64_t open_operator(const Terms *terms, Term term);
uint64_t open_order(Op op, uint32_t index, Sort sort);

#endif

#include "cache/anatomy.h"

#include "term/numeral.h"
#include "util/hash.h"

void add_conjuncts(const Terms *terms, Term formula, Map *seen, IdVec *conjuncts) {
  IdVec stack = {0};
  vec_push(stack, formula << 1);
  while (stack.size) {
    const Conjunct conjunct = vec_pop(stack);
    if (conjunct == TERM_TRUE << 1 || !map_add(seen, conjunct))
      continue;
    const TermInfo *info = term_info(terms, conjunct_term(conjunct));
    const bool negated = conjunct & 1;
    if (info->op == OP_NOT)
      vec_push(stack, info->args[0] << 1 | !negated);
    else if (info->op != (negated ? OP_OR : OP_AND))
      vec_push(*conjuncts, conjunct);
    else
      for (uint32_t i = info->arity; i-- > 0;)
        vec_push(stack, info->args[i] << 1 | negated);
  }
  vec_free(stack);
}

/* Two operators with one number are taken for one, which only makes a part larger. */
uint64_t open_order(Op op, uint32_t index, Sort sort) {
  return hash_step(hash_step(1, op), map_pair(index, sort)) | 1;
}

uint64_t open_operator(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  switch (info->op) {
  case OP_DIVIDE:
  case OP_DIV:
  case OP_MOD:
    if (term_is_numeral(terms, info->args[1]) && term_numeral_sign(terms, info->args[1]))
      return 0;
    return map_pair(OP_DIV, 0);
  case OP_FIELD:
    if (sort_info(terms, term_sort(terms, info->args[0]))->constructors.size == 1)
      return 0;
    return map_pair(OP_FIELD, info->payload);
  case OP_PARTIAL_ORDER:
  case OP_LINEAR_ORDER:
    return open_order((Op)info->op, info->payload, term_sort(terms, info->args[0]));
  default:
    return 0;
  }
}

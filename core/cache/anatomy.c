#include "cache/anatomy.h"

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

/* A model in which a stand-in takes the place of a theory's sort proves nothing. */
#include "model/model.h"
#include "term/walk.h"

static const char *undecided_part(const Terms *terms, Sort sort) {
  const char *reason = NULL;
  IdVec parts = {0};
  domain_parts(terms, sort, &parts);
  vec_each (part, parts)
    reason = reason ? reason : sort_info(terms, *part)->undecided;
  vec_free(parts);
  return reason;
}

const char *undecided_reason(const Terms *terms, const Term *roots, uint32_t count) {
  if (!terms->has_undecided_sorts)
    return NULL;
  const char *reason = NULL;
  Map sorts = {0};
  Walk walk = {.terms = terms};
  ids_append(&walk.stack, roots, count);
  for (Term term = walk_next(&walk); term && !reason; term = walk_next(&walk)) {
    const TermInfo *info = term_info(terms, term);
    if (map_add(&sorts, info->sort))
      reason = undecided_part(terms, info->sort);
    if (info->op == OP_CALL || info->op == OP_RECURSE)
      walk_push(&walk, symbol_info(terms, info->payload)->body);
    walk_enter(&walk, term);
  }
  walk_free(&walk);
  map_free(&sorts);
  return reason;
}

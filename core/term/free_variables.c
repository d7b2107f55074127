/* Which binders are sentences.
 *
 * Each binder keeps the list of its free variables, so the next one around it looks only at its own
 * part of the body, and a nest of any depth takes linear time.
 */
#include "term/walk.h"

/* With more than this, a binder keeps no list, and none around it counts as a sentence. */
enum { MOST_FREE_VARIABLES = 64 };

/* False if they are not known. */
static bool add_free_variables(const Terms *terms, Term binder, IdVec *variables) {
  const uint32_t start = map_get(&terms->free_lists, binder);
  if (start)
    ids_append(variables, &terms->free_variables.data[start],
               terms->free_variables.data[start - 1]);
  return start || term_is_sentence(terms, binder);
}

static bool list_body_variables(const Terms *terms, Term body, IdVec *variables) {
  bool known = true;
  Walk walk = walk_from(terms, body);
  walk_each (term, &walk) {
    if (!term_is_open(terms, term))
      continue;
    if (op_has(term_op(terms, term), TRAIT_OPEN))
      vec_push(*variables, term);
    else if (op_has(term_op(terms, term), TRAIT_BINDER))
      known &= add_free_variables(terms, term, variables);
    else
      walk_enter(&walk, term);
  }
  walk_free(&walk);
  variables->size = ids_sort_unique(variables->data, variables->size);
  return known;
}

void term_note_binder(Terms *terms, Term binder) {
  const TermInfo info = *term_info(terms, binder);
  IdVec bound = {0};
  IdVec variables = {0};
  ids_append(&bound, info.args, info.arity - 1);
  ids_sort(bound.data, bound.size);
  const bool known = list_body_variables(terms, info.args[bound.size], &variables);
  uint32_t count = 0;
  vec_each (variable, variables)
    if (!ids_contain(bound.data, bound.size, *variable))
      variables.data[count++] = *variable;
  if (known && !count) {
    terms->nodes.data[binder].traits |= TERM_SENTENCE;
  } else if (known && count <= MOST_FREE_VARIABLES) {
    vec_push(terms->free_variables, count);
    map_put(&terms->free_lists, binder, terms->free_variables.size);
    ids_append(&terms->free_variables, variables.data, count);
  }
  vec_free(bound);
  vec_free(variables);
}

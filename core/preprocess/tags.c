/* *Tags*: constants of a declared sort whose terms are passed to functions and never compared.
 *
 * Hardware and program encodings often pass a state of such a sort to one function for each state
 * variable. Nothing can make two states equal, so they may all differ, and each application is as
 * free as a constant. The first comparison refutes that guess, and preprocessing starts again.
 */
#include "preprocess/internal.h"

/* After this many wrong guesses there are no more. */
enum { GUESS_LIMIT = 2 };

static void mark_compared(Preprocessor *preprocessor, Sort sort) {
  const uint32_t marks = ids_get(&preprocessor->sort_marks, sort);
  if (marks & SORT_TAGGED && !preprocessor->restart) {
    preprocessor->restart = true;
    preprocessor->restarts++;
  }
  ids_set(&preprocessor->sort_marks, sort, marks | SORT_COMPARED);
}

/* A container or datatype can compare, and even bound, the sorts that it is made of. */
static void note_parts(Preprocessor *preprocessor, Sort sort) {
  const uint32_t marks = ids_get(&preprocessor->sort_marks, sort);
  if (marks & SORT_SEEN)
    return;
  ids_set(&preprocessor->sort_marks, sort, marks | SORT_SEEN);
  IdVec parts = {0};
  domain_parts(preprocessor->terms, sort, &parts);
  for (uint32_t i = 0; i + 1 < parts.size; i++)
    mark_compared(preprocessor, parts.data[i]);
  vec_free(parts);
}

void note_compared_sorts(Preprocessor *preprocessor, Term term) {
  const Terms *terms = preprocessor->terms;
  const TermInfo *info = term_info(terms, term);
  if (info->sort != SORT_BOOL)
    note_parts(preprocessor, info->sort);
  for (uint32_t i = 0; i < info->arity; i++)
    if (sort_kind(terms, term_sort(terms, info->args[i])) == KIND_DECLARED)
      mark_compared(preprocessor, term_sort(terms, info->args[i]));
  /* The bodies of recursive functions and templates are not preprocessed, and may apply anything.
   */
  if ((info->op == OP_RECURSE || op_has((Op)info->op, TRAIT_TEMPLATE)) &&
      preprocessor->restarts < GUESS_LIMIT) {
    for (Sort sort = SORT_BOOL; sort < preprocessor->sort_marks.size; sort++)
      mark_compared(preprocessor, sort);
    preprocessor->restarts = GUESS_LIMIT;
  }
}

static bool is_tag(const Preprocessor *preprocessor, Term term) {
  const Sort sort = term_sort(preprocessor->terms, term);
  return term_is_constant(preprocessor->terms, term) &&
         sort_kind(preprocessor->terms, sort) == KIND_DECLARED &&
         !(ids_get(&preprocessor->sort_marks, sort) & SORT_COMPARED);
}

Term alias_for_tags(Preprocessor *preprocessor, void *state, Term application) {
  (void)state;
  Terms *terms = preprocessor->terms;
  const TermInfo info = *term_info(terms, application);
  if (info.op != OP_APPLY || !info.arity || preprocessor->restarts >= GUESS_LIMIT)
    return NO_TERM;
  for (uint32_t i = 0; i < info.arity; i++)
    if (!is_tag(preprocessor, info.args[i]))
      return NO_TERM;
  for (uint32_t i = 0; i < info.arity; i++) {
    const Sort sort = term_sort(terms, info.args[i]);
    ids_set(&preprocessor->sort_marks, sort,
            ids_get(&preprocessor->sort_marks, sort) | SORT_TAGGED);
  }
  const Term alias = term_witness(terms, application, WITNESS_ALIAS, info.sort);
  /* The application comes here again once its alias has been simplified. */
  if (preprocessor->simplifier.known(&preprocessor->simplifier, alias))
    record_change(preprocessor, CHANGE_ALIAS, application);
  return alias;
}

/* Gives each tag its own element, and each function the value of its alias there. Element 0 is left
 * for the tags that no assertion mentions. */
void number_tags(Preprocessor *preprocessor, Model *model) {
  Terms *terms = preprocessor->terms;
  Map elements = {0};
  Map counts = {0};
  IdVec *point = &preprocessor->stack;
  vec_each (position, preprocessor->model_changes) {
    const Change change = preprocessor->trail.data[*position];
    if (change.kind != CHANGE_ALIAS)
      continue;
    for (uint32_t i = 0; i < term_arity(terms, change.term); i++) {
      const Term tag = term_arg(terms, change.term, i);
      const Sort sort = term_sort(terms, tag);
      if (!map_get(&elements, tag)) {
        map_put(&counts, sort, map_get(&counts, sort) + 1);
        map_put(&elements, tag, term_element(terms, sort, map_get(&counts, sort)));
        model_set(model, tag, map_get(&elements, tag));
      }
      vec_push(*point, map_get(&elements, tag));
    }
    const Term alias =
        term_witness(terms, change.term, WITNESS_ALIAS, term_sort(terms, change.term));
    model_define(model, term_remake(terms, change.term, point->data), alias);
    vec_clear(*point);
  }
  map_free(&elements);
  map_free(&counts);
}

/* One pass that unfolds definitions, substitutes and rewrites.
 *
 * A step either returns a term's image, or pushes what it needs first and returns NO_TERM.
 */
#include "preprocess/internal.h"
#include "term/folding.h"
#include "term/substitute.h"

static Term known_image(Preprocessor *preprocessor, Term term) {
  const TermState state = *term_state(preprocessor, term);
  if (!state.image || state.stamp == preprocessor->epoch)
    return state.image;
  const TermState *image = term_state(preprocessor, state.image);
  const bool settled = (image->marks & MARK_LIVE && !image->definition) ||
                       term_is_value(preprocessor->terms, state.image);
  return settled ? state.image : NO_TERM;
}

static Term need(Preprocessor *preprocessor, Term term) {
  const Term image = known_image(preprocessor, term);
  if (!image)
    vec_push(preprocessor->stack, term);
  return image;
}

static void split_record(Preprocessor *preprocessor, Term constant) {
  Terms *terms = preprocessor->terms;
  const Symbol constructor = sort_info(terms, term_sort(terms, constant))->constructors.data[0];
  IdVec *fields = &preprocessor->arguments;
  vec_clear(*fields);
  for (uint32_t i = 0; i < symbol_info(terms, constructor)->arity; i++) {
    const Term field = term_field(terms, constructor_selector(constructor, i), constant);
    vec_push(*fields, term_witness(terms, field, WITNESS_ALIAS, term_sort(terms, field)));
  }
  const Term record = term_construct(terms, constructor, fields->data);
  term_state(preprocessor, constant)->definition = record;
  record_change(preprocessor, CHANGE_DEFINITION, constant);
}

static Term step_constant(Preprocessor *preprocessor, Term constant) {
  const TermState state = *term_state(preprocessor, constant);
  if (!state.definition && !(state.marks & MARK_LIVE) &&
      sort_is_record(preprocessor->terms, term_sort(preprocessor->terms, constant)))
    split_record(preprocessor, constant);
  const Term definition = term_state(preprocessor, constant)->definition;
  note_compared_sorts(preprocessor, constant);
  return definition ? need(preprocessor, definition) : constant;
}

static Term step_application(Preprocessor *preprocessor, Term term) {
  Terms *terms = preprocessor->terms;
  const TermInfo info = *term_info(terms, term);
  IdVec *images = &preprocessor->arguments;
  vec_reserve(*images, info.arity);
  bool ready = true;
  bool changed = false;
  for (uint32_t i = info.arity; i-- > 0;) {
    images->data[i] = need(preprocessor, info.args[i]);
    ready &= images->data[i] != NO_TERM;
    changed |= images->data[i] != info.args[i];
  }
  if (!ready)
    return NO_TERM;
  if (!changed && term_state(preprocessor, term)->marks & MARK_NORMAL)
    return term;
  if (!folding_is_affordable(terms, preprocessor->budget, (Op)info.op, images->data, info.arity))
    return NO_TERM;
  const Term result =
      choices_simplify(&preprocessor->choices, rewrite_like(terms, term, images->data));
  const Term alias = info.op == OP_APPLY ? alias_for_tags(preprocessor, result) : NO_TERM;
  if (alias) {
    const Term image = need(preprocessor, alias);
    if (image)
      record_change(preprocessor, CHANGE_ALIAS, result);
    return image;
  }
  const Term expanded = expand_read(preprocessor, result);
  if (expanded)
    return need(preprocessor, expanded);
  note_compared_sorts(preprocessor, term);
  /* An application may yet turn out to be one to tags. */
  if (term_op(terms, result) != OP_APPLY)
    term_state(preprocessor, result)->marks |= MARK_NORMAL;
  return result;
}

static Term step(Preprocessor *preprocessor, Term term) {
  Terms *terms = preprocessor->terms;
  const Op op = term_op(terms, term);
  if (op == OP_CALL)
    return need(preprocessor, term_unfold(terms, term));
  if (term_is_constant(terms, term))
    return step_constant(preprocessor, term);
  if (op == OP_ITE) {
    const Term condition = need(preprocessor, term_arg(terms, term, 0));
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return need(preprocessor, term_arg(terms, term, condition == TERM_TRUE ? 1 : 2));
  }
  return step_application(preprocessor, term);
}

Term image_of(Preprocessor *preprocessor, Term term) {
  IdVec *stack = &preprocessor->stack;
  assert(!stack->size);
  need(preprocessor, term);
  while (stack->size) {
    if (budget_spend(preprocessor->budget, 2) || preprocessor->restart) {
      vec_clear(*stack);
      return NO_TERM;
    }
    const Term top = vec_top(*stack);
    if (known_image(preprocessor, top)) {
      stack->size--;
      continue;
    }
    const Term image = step(preprocessor, top);
    if (!image)
      continue;
    TermState *state = term_state(preprocessor, top);
    state->image = image;
    state->stamp = preprocessor->epoch;
    record_change(preprocessor, CHANGE_IMAGE, top);
    stack->size--;
  }
  return known_image(preprocessor, term);
}

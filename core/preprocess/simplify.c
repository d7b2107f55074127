/* One traversal that unfolds definitions, substitutes, rewrites, and runs the passes on terms. */
#include "preprocess/internal.h"
#include "term/folding.h"
#include "term/substitute.h"

static Term known(Rebuilder *simplifier, Term term) {
  Preprocessor *preprocessor = (Preprocessor *)simplifier;
  const TermState state = *term_state(preprocessor, term);
  if (!state.simplified || state.stamp == preprocessor->epoch)
    return state.simplified;
  const TermState *result = term_state(preprocessor, state.simplified);
  const bool settled = (result->marks & MARK_LIVE && !result->definition) ||
                       term_is_value(preprocessor->terms, state.simplified);
  return settled ? state.simplified : NO_TERM;
}

static void record(Rebuilder *simplifier, Term term, Term simplified) {
  Preprocessor *preprocessor = (Preprocessor *)simplifier;
  TermState *state = term_state(preprocessor, term);
  state->simplified = simplified;
  state->stamp = preprocessor->epoch;
  record_change(preprocessor, CHANGE_SIMPLIFIED, term);
}

/* A constant of a record sort becomes a constructor over new constants. */
Term split_record(Preprocessor *preprocessor, void *state, Term constant) {
  (void)state;
  Terms *terms = preprocessor->terms;
  /* Patterns could no longer match its selectors. */
  if (terms->has_triggers || !sort_is_record(terms, term_sort(terms, constant)))
    return NO_TERM;
  const Symbol constructor = sort_info(terms, term_sort(terms, constant))->constructors.data[0];
  IdVec fields = {0};
  for (uint32_t i = 0; i < symbol_info(terms, constructor)->arity; i++) {
    const Term field = term_field(terms, constructor_selector(constructor, i), constant);
    vec_push(fields, term_witness(terms, field, WITNESS_ALIAS, term_sort(terms, field)));
  }
  const Term construction = term_construct(terms, constructor, fields.data);
  vec_free(fields);
  return construction;
}

static Term step_constant(Preprocessor *preprocessor, Term constant) {
  Term definition = preprocessor_definition(preprocessor, constant);
  if (!definition && !preprocessor_is_live(preprocessor, constant)) {
    definition = run_term_passes(preprocessor, PASS_DEFINE, constant);
    if (definition)
      preprocessor_define(preprocessor, constant, definition);
  }
  note_compared_sorts(preprocessor, constant);
  return definition ? rebuild_need(&preprocessor->simplifier, definition) : constant;
}

static Term step_application(Preprocessor *preprocessor, Term term) {
  Terms *terms = preprocessor->terms;
  const TermInfo info = *term_info(terms, term);
  const Term *args = rebuild_arguments(&preprocessor->simplifier, term);
  if (!args)
    return NO_TERM;
  if (term_state(preprocessor, term)->marks & MARK_NORMAL &&
      (!info.arity || !memcmp(args, info.args, info.arity * sizeof(Term))))
    return term;
  if (!folding_is_affordable(terms, preprocessor->budget, (Op)info.op, args, info.arity))
    return NO_TERM;
  const Term normal = rewrite_like(terms, term, args);
  const Term simpler = run_term_passes(preprocessor, PASS_SIMPLIFY, normal);
  const Term result = simpler ? simpler : normal;
  const Term expanded = run_term_passes(preprocessor, PASS_EXPAND, result);
  if (expanded)
    return rebuild_need(&preprocessor->simplifier, expanded);
  note_compared_sorts(preprocessor, term);
  /* An application may yet turn out to be one to tags. */
  if (term_op(terms, result) != OP_APPLY)
    term_state(preprocessor, result)->marks |= MARK_NORMAL;
  return result;
}

static Term step(Rebuilder *simplifier, Term term) {
  Preprocessor *preprocessor = (Preprocessor *)simplifier;
  Terms *terms = preprocessor->terms;
  simplifier->failed = preprocessor->restart;
  if (simplifier->failed)
    return NO_TERM;
  const Op op = term_op(terms, term);
  if (op == OP_CALL)
    return rebuild_need(simplifier, term_unfold(terms, term));
  if (term_is_constant(terms, term))
    return step_constant(preprocessor, term);
  if (op_has(op, TRAIT_TEMPLATE)) {
    note_compared_sorts(preprocessor, term);
    return term;
  }
  if (op == OP_ITE) {
    const Term condition = rebuild_need(simplifier, term_arg(terms, term, 0));
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return rebuild_need(simplifier, term_arg(terms, term, condition == TERM_TRUE ? 1 : 2));
  }
  return step_application(preprocessor, term);
}

Rebuilder simplifier_of(Terms *terms, Budget *budget) {
  return (Rebuilder){terms, budget, step, known, .record = record};
}

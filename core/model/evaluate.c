/* The evaluator: the meaning of each operator, applied bottom-up with an explicit stack.
 *
 * A step either returns a term's value, or pushes a term that it needs first and returns NO_TERM.
 */
#include "theory/arith/evaluate.h"
#include "model/model_internal.h"
#include "model/table.h"
#include "term/substitute.h"
#include "theory/bitvec/evaluate.h"
#include "theory/collection/evaluate.h"
#include "theory/recursion/evaluate.h"
#include "theory/user/evaluate.h"

enum { PRODUCT_WORD_LIMIT = 1 << 20 };

static Term look_up(Model *model, Term point) {
  const Term definition = map_get(&model->definitions, point);
  const Term value = definition ? model_need(model, definition) : model_get(model, point);
  if (value && value != UNDETERMINED)
    recursion_note_input(model, value);
  return value;
}

/* Two equal values settle it, whatever the undetermined ones are. */
static Term all_different(const Term *values, uint32_t count) {
  IdVec sorted = {0};
  for (uint32_t i = 0; i < count; i++)
    if (values[i] != UNDETERMINED)
      vec_push(sorted, values[i]);
  const uint32_t known = sorted.size;
  const bool different = ids_sort_unique(sorted.data, known) == known;
  vec_free(sorted);
  return different && known < count ? UNDETERMINED : term_bool(different);
}

/* Each squaring doubles the work, and a single product cannot be interrupted. */
static bool is_too_long(const Terms *terms, Application a) {
  uint64_t words = 0;
  for (uint32_t i = 0; (a.op == OP_MUL || a.op == OP_DIVIDE) && i < a.arity; i++)
    words += term_payload(terms, a.args[i]);
  return words > PRODUCT_WORD_LIMIT;
}

/* NO_TERM where the theories leave the result open. */
static Term interpret(Model *model, Application a) {
  Terms *terms = model->terms;
  const Term *args = a.args;
  switch (a.op) {
  case OP_NOT:
    return term_bool(args[0] == TERM_FALSE);
  case OP_XOR:
    return term_bool(args[0] != args[1]);
  case OP_EQ:
    return term_bool(args[0] == args[1]);
  case OP_DISTINCT:
    return all_different(args, a.arity);
  case OP_APPLY:
    return NO_TERM;
  case OP_AT_MOST:
    if (!elements_fit(model, term_sort(terms, args[0])))
      return UNDETERMINED;
    return term_bool(domain_size(model->domains, term_sort(terms, args[0])) <= a.payload);
  case OP_SELECT:
    return table_get(terms, args[0], args[1]);
  case OP_STORE:
    return domain_settle(model->domains, table_put(terms, args[0], args[1], args[2]));
  case OP_CONST_ARRAY:
    return table_constant(terms, a.sort, args[0]);
  case OP_CONSTRUCT:
    return term_apply(terms, a.payload, args);
  case OP_FIELD:
    if (symbol_info(terms, a.payload)->constructor != term_payload(terms, args[0]))
      return NO_TERM;
    return term_arg(terms, args[0], symbol_info(terms, a.payload)->position);
  case OP_IS:
    return term_bool(term_payload(terms, args[0]) == a.payload);
  default:
    break;
  }
  switch (op_theory(a.op)) {
  case THEORY_ARITH:
    return is_too_long(terms, a) ? UNDETERMINED : evaluate_arith(terms, a);
  case THEORY_SET:
  case THEORY_BAG:
    return evaluate_collection(terms, a);
  case THEORY_BITVEC:
    return evaluate_bitvec(terms, a);
  case THEORY_ORDER:
    return evaluate_order(model, a);
  case THEORY_USER:
    return evaluate_user(model, a);
  case THEORY_LATTICE:
    return evaluate_lattice(model, a);
  default:
    return UNDETERMINED;
  }
}

static Term step_recursion(Model *model, Frame *frame, Term call) {
  if (call != frame->term)
    return model_need(model, call);
  const Term body = recursion_body(model, frame);
  return recursion_result(model, body == UNDETERMINED ? body : model_need(model, body));
}

static Term step_application(Model *model, Frame *frame) {
  Terms *terms = model->terms;
  const Term term = frame->term;
  const TermInfo info = *term_info(terms, term);
  for (; frame->next < info.arity; frame->next++) {
    const Term value = model_need(model, info.args[frame->next]);
    if (!value || (value == UNDETERMINED && info.op != OP_DISTINCT))
      return value;
  }
  vec_clear(model->arguments);
  for (uint32_t i = 0; i < info.arity; i++) {
    const Term value = model_need(model, info.args[i]);
    vec_push(model->arguments, value);
  }
  const Term *args = model->arguments.data;
  if (info.op == OP_RECURSE)
    return step_recursion(model, frame, term_remake(terms, term, args));
  const Term value =
      interpret(model, (Application){(Op)info.op, info.sort, info.payload, info.arity, args});
  if (value)
    return value;
  const Term point = term_find(terms, (Op)info.op, info.sort, info.payload, info.arity, args);
  return point ? look_up(model, point) : model_default(model, &info);
}

static Term step_junction(Model *model, Frame *frame, Term absorbing) {
  const TermInfo info = *term_info(model->terms, frame->term);
  for (; frame->next < info.arity; frame->next++) {
    const Term value = model_need(model, info.args[frame->next]);
    if (!value || value == absorbing)
      return value;
    frame->undetermined |= value == UNDETERMINED;
  }
  return frame->undetermined ? UNDETERMINED : term_bool(absorbing == TERM_FALSE);
}

static Term step_ite(Model *model, Term term) {
  const Term *args = term_args(model->terms, term);
  const Term condition = model_need(model, args[0]);
  if (!condition || condition == UNDETERMINED)
    return condition;
  return model_need(model, args[condition == TERM_TRUE ? 1 : 2]);
}

static Term step(Model *model, Frame *frame) {
  const Term term = frame->term;
  if (term_is_constant(model->terms, term))
    return look_up(model, term);
  switch (term_op(model->terms, term)) {
  case OP_AND:
    return step_junction(model, frame, TERM_FALSE);
  case OP_OR:
    return step_junction(model, frame, TERM_TRUE);
  case OP_ITE:
    return step_ite(model, term);
  case OP_FORALL:
  case OP_EXISTS:
    return step_quantifier(model, term, &frame->next);
  case OP_CALL:
    return model_need(model, term_unfold(model->terms, term));
  default:
    return step_application(model, frame);
  }
}

static void remember(Model *model, Term term, Term value) {
  Map *open_values = model_open_values(model, term);
  if (open_values)
    map_put(open_values, term, value);
  else
    model_keep_value(model, term, value);
}

Term model_evaluate(Model *model, Term term) {
  const uint32_t base = model->frames.size;
  if (!base)
    recursion_refuel(model);
  const uint32_t enumerations = model->quantifiers.enumerations.size;
  model_need(model, term);
  while (model->frames.size > base) {
    if (budget_spend(model->budget, 1)) {
      model->frames.size = base;
      model_drop_values(model);
      abandon_quantifiers(model, enumerations);
      return NO_TERM;
    }
    const Term value = step(model, &vec_top(model->frames));
    if (value)
      remember(model, vec_pop(model->frames).term, value);
  }
  const Term value = model_need(model, term);
  return value == UNDETERMINED ? NO_TERM : value;
}

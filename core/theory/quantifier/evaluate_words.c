/* Variables of bit-vector sorts with too many values to list.
 *
 * Everything that the model and the bindings determine is put into the body. What remains is a
 * formula about the variables alone, for a solver of bit-vectors and numbers. Values of other sorts
 * can only be compared in it, and so are replaced by numbers.
 */
#include "model/model_internal.h"
#include "model/table.h"
#include "term/numeral.h"
#include "term/substitute.h"
#include "theory/quantifier/binder.h"

/* Each nested quantifier may cost a nested solver. */
enum { BINDER_LIMIT = 8 };

typedef struct Residue {
  Model *model;
  Terms *terms;
  Map images;
  IdVec stack;
  IdVec arguments;
  uint32_t binders;
} Residue;

static bool is_scalar(const Terms *terms, Sort sort) {
  return sort_kind(terms, sort) < KIND_DECLARED;
}

static Term encode(Terms *terms, Term value) {
  return is_scalar(terms, term_sort(terms, value)) ? value : term_integer(terms, SORT_INT, value);
}

static Term residue_need(Residue *residue, Term term) {
  const Term image = map_get(&residue->images, term);
  if (!image)
    vec_push(residue->stack, term);
  return image;
}

static Term function_cases(Residue *residue, Symbol function, const Term *args) {
  Terms *terms = residue->terms;
  IdVec points = {0};
  model_points(residue->model, function, &points);
  Term cases = encode(terms, model_otherwise(residue->model, function));
  for (uint32_t i = 0; i < points.size && cases != UNDETERMINED; i++) {
    const Term point = points.data[i];
    const Term value = model_get(residue->model, point);
    Term here = TERM_TRUE;
    for (uint32_t j = 0; j < term_arity(terms, point); j++)
      here =
          term_and(terms, here, term_eq(terms, args[j], encode(terms, term_arg(terms, point, j))));
    cases = value ? term_ite(terms, here, encode(terms, value), cases) : UNDETERMINED;
  }
  vec_free(points);
  return cases;
}

static Term table_cases(Residue *residue, Term container, Term index) {
  Terms *terms = residue->terms;
  const Term table = model_evaluate(residue->model, container);
  if (!table)
    return UNDETERMINED;
  IdVec entries = {0};
  table_entries(terms, table, &entries);
  Term cases = encode(terms, table_default(terms, table));
  for (uint32_t i = 0; i < entries.size; i += 2)
    cases = term_ite(terms, term_eq(terms, index, encode(terms, entries.data[i])),
                     encode(terms, entries.data[i + 1]), cases);
  vec_free(entries);
  return cases;
}

static bool divides_by_zero(const Terms *terms, Op op, const Term *args) {
  return (op == OP_DIV || op == OP_MOD || op == OP_DIVIDE) &&
         !(term_is_numeral(terms, args[1]) && term_numeral_sign(terms, args[1]));
}

static Term apply(Residue *residue, Term term, const Term *args) {
  Terms *terms = residue->terms;
  const TermInfo info = *term_info(terms, term);
  const TheoryId theory = op_theory((Op)info.op);
  if (info.op == OP_APPLY)
    return function_cases(residue, info.payload, args);
  if (info.op == OP_SELECT)
    return table_cases(residue, info.args[0], args[1]);
  if (info.op == OP_SET_MEMBER || info.op == OP_BAG_COUNT)
    return table_cases(residue, info.args[1], args[0]);
  if ((theory > THEORY_BITVEC && theory != THEORY_QUANTIFIER) ||
      divides_by_zero(terms, (Op)info.op, args))
    return UNDETERMINED;
  return rewrite_like(terms, term, args);
}

/* A nested quantifier's variables stay, unless they hide some that are bound outside. */
static bool admit_binder(Residue *residue, Term binder) {
  const Terms *terms = residue->terms;
  for (uint32_t i = 0; i < binder_variable_count(terms, binder); i++) {
    const Term variable = term_arg(terms, binder, i);
    if (!is_scalar(terms, term_sort(terms, variable)) ||
        model_need(residue->model, variable) != UNDETERMINED)
      return false;
    map_put(&residue->images, variable, variable);
  }
  return ++residue->binders <= 2 * BINDER_LIMIT;
}

/* NO_TERM if it needs other terms first, and UNDETERMINED if the term has no such form. */
static Term residue_step(Residue *residue, Term term) {
  Terms *terms = residue->terms;
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_CALL)
    return residue_need(residue, term_unfold(terms, term));
  if (!(features_of(residue->model, term) & FEATURE_BINDER)) {
    const Term value = model_evaluate(residue->model, term);
    if (value)
      return encode(terms, value);
    if (!info.arity || !term_is_open(terms, term))
      return UNDETERMINED;
  }
  if (op_has((Op)info.op, TRAIT_BINDER) && !admit_binder(residue, term))
    return UNDETERMINED;
  const uint32_t waiting = residue->stack.size;
  vec_clear(residue->arguments);
  for (uint32_t i = 0; i < info.arity; i++) {
    const Term image = residue_need(residue, info.args[i]);
    vec_push(residue->arguments, image);
  }
  return residue->stack.size == waiting ? apply(residue, term, residue->arguments.data) : NO_TERM;
}

static Term residue_of(Model *model, Term body, const Term *variables, uint32_t count) {
  Residue residue = {.model = model, .terms = model->terms};
  for (uint32_t i = 0; i < count; i++)
    map_put(&residue.images, variables[i], variables[i]);
  Term image = residue_need(&residue, body);
  while (residue.stack.size && image != UNDETERMINED) {
    const Term top = vec_top(residue.stack);
    image = map_get(&residue.images, top);
    if (!image)
      image = budget_spend(model->budget, 8) ? UNDETERMINED : residue_step(&residue, top);
    if (image)
      map_put(&residue.images, vec_pop(residue.stack), image);
  }
  map_free(&residue.images);
  vec_free(residue.stack);
  vec_free(residue.arguments);
  return image == UNDETERMINED ? NO_TERM : image;
}

void model_set_word_solver(Model *model, WordSolver *solver) {
  model->quantifiers.word_solver = solver;
}

bool solved_range(Model *model, const Enumeration *enumeration, Range *range) {
  Quantifiers *quantifiers = &model->quantifiers;
  Terms *terms = model->terms;
  const Term *variables = enumeration->variables.data + enumeration->ranges.size;
  const uint32_t count = enumeration->variables.size - enumeration->ranges.size;
  if (!quantifiers->word_solver || quantifiers->solving ||
      sort_kind(terms, term_sort(terms, variables[0])) != KIND_BITVEC)
    return false;
  uint64_t tuples = 1;
  for (uint32_t i = 0; i < count; i++)
    tuples = size_multiply(tuples, domain_size(model->domains, term_sort(terms, variables[i])));
  if (tuples <= RANGE_LIMIT)
    return false;
  const Term decisive = enumeration->decisive;
  quantifiers->solving = true;
  const Term body = residue_of(model, enumeration->body, variables, count);
  quantifiers->solving = false;
  if (!body)
    return false;
  const Term goal = decisive == TERM_TRUE ? body : term_not(terms, body);
  const Term value = quantifiers->word_solver(terms, model->budget, goal, variables, count);
  range->exact = value == TERM_FALSE;
  if (value && !range->exact)
    vec_push(range->listed, value);
  return value;
}

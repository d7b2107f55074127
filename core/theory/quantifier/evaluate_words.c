/* Variables of bit-vector sorts with too many values to list.
 *
 * Everything that the model and the bindings determine is put into the body. What remains is a
 * raw formula about the variables alone, for a solver of bit-vectors and numbers. Values of other
 * sorts can only be compared in it, and so are replaced by numbers.
 */
#include "model/table.h"
#include "term/numeral.h"
#include "term/substitute.h"
#include "term/walk.h"
#include "theory/quantifier/binder.h"
#include "theory/quantifier/evaluate_internal.h"

/* Each nested quantifier may cost a nested solver. */
enum { BINDER_LIMIT = 8 };

typedef struct Residue {
  Rebuilder rebuilder;
  Model *model;
  uint32_t binders;
} Residue;

static Term encode(Terms *terms, Term value) {
  return is_scalar(terms, term_sort(terms, value)) ? value : term_integer(terms, SORT_INT, value);
}

/* (ite (= a b) then otherwise) */
static Term if_equal(Terms *terms, Term a, Term b, Term then, Term otherwise) {
  const Term same = term_make(terms, OP_EQ, SORT_BOOL, 0, 2, (Term[]){a, encode(terms, b)});
  return term_make(terms, OP_ITE, term_sort(terms, then), 0, 3, (Term[]){same, then, otherwise});
}

static Term function_cases(Residue *residue, Symbol function, const Term *args) {
  Terms *terms = residue->rebuilder.terms;
  IdVec points = {0};
  model_points(residue->model, function, &points);
  Term cases = encode(terms, model_otherwise(residue->model, function));
  for (uint32_t i = 0; i < points.size && cases != UNDETERMINED; i++) {
    const Term point = points.data[i];
    const Term value = model_get(residue->model, point);
    Term here = TERM_TRUE;
    for (uint32_t j = 0; j < term_arity(terms, point); j++)
      here = if_equal(terms, args[j], term_arg(terms, point, j), here, TERM_FALSE);
    cases = value ? if_equal(terms, here, TERM_TRUE, encode(terms, value), cases) : UNDETERMINED;
  }
  vec_free(points);
  return cases;
}

static Term table_cases(Residue *residue, Term container, Term index) {
  Terms *terms = residue->rebuilder.terms;
  const Term table = model_evaluate(residue->model, container);
  if (!table)
    return UNDETERMINED;
  IdVec entries = {0};
  table_entries(terms, table, &entries);
  Term cases = encode(terms, table_default(terms, table));
  for (uint32_t i = 0; i < entries.size; i += 2)
    cases = if_equal(terms, index, entries.data[i], encode(terms, entries.data[i + 1]), cases);
  vec_free(entries);
  return cases;
}

static bool divides_by_zero(const Terms *terms, Op op, const Term *args) {
  return (op == OP_DIV || op == OP_MOD || op == OP_DIVIDE) &&
         !(term_is_numeral(terms, args[1]) && term_numeral_sign(terms, args[1]));
}

static Term apply(Residue *residue, Term term, const Term *args) {
  Terms *terms = residue->rebuilder.terms;
  const TermInfo info = *term_info(terms, term);
  const TheoryId theory = op_theory((Op)info.op);
  if (info.op == OP_APPLY)
    return function_cases(residue, info.payload, args);
  const bool second = op_has((Op)info.op, TRAIT_INDEX_SECOND);
  if (op_has((Op)info.op, TRAIT_READ))
    return table_cases(residue, info.args[!second], args[second]);
  const bool stays = theory == THEORY_CORE || theory == THEORY_ARITH || theory == THEORY_BITVEC ||
                     theory == THEORY_QUANTIFIER;
  if (!stays || divides_by_zero(terms, (Op)info.op, args))
    return UNDETERMINED;
  const Sort sort = info.op == OP_ITE ? term_sort(terms, args[1]) : info.sort;
  return term_make(terms, (Op)info.op, sort, info.payload, info.arity, args);
}

/* A nested quantifier's variables stay, unless they hide some that are bound outside. */
static bool admit_binder(Residue *residue, Term binder) {
  const Terms *terms = residue->rebuilder.terms;
  for (uint32_t i = 0; i < binder_variable_count(terms, binder); i++) {
    const Term variable = term_arg(terms, binder, i);
    if (!is_scalar(terms, term_sort(terms, variable)) ||
        model_need(residue->model, variable) != UNDETERMINED)
      return false;
    map_put(&residue->rebuilder.results, variable, variable);
  }
  return ++residue->binders <= 2 * BINDER_LIMIT;
}

/* NO_TERM if it needs other terms first, and UNDETERMINED if the term has no such form. */
static Term residue_step(Residue *residue, Term term) {
  Terms *terms = residue->rebuilder.terms;
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_ANNOTATED || op_has((Op)info.op, TRAIT_LABEL))
    return rebuild_need(&residue->rebuilder, info.args[0]);
  if (info.op == OP_CALL)
    return rebuild_need(&residue->rebuilder, term_unfold(terms, term));
  if (!(features_of(residue->model, term) & FEATURE_BINDER)) {
    const Term value = model_evaluate(residue->model, term);
    if (value)
      return encode(terms, value);
    if (!info.arity || !term_is_open(terms, term))
      return UNDETERMINED;
  }
  if (op_has((Op)info.op, TRAIT_BINDER) && !admit_binder(residue, term))
    return UNDETERMINED;
  const Term *args = rebuild_arguments(&residue->rebuilder, term);
  return args ? apply(residue, term, args) : NO_TERM;
}

static Term step(Rebuilder *rebuilder, Term term) {
  const Term result = residue_step((Residue *)rebuilder, term);
  rebuilder->failed = result == UNDETERMINED;
  return rebuilder->failed ? NO_TERM : result;
}

static Term residue_of(Model *model, Term body, const Term *variables, uint32_t count) {
  Residue residue = {{model->terms, model->budget, .step = step}, .model = model};
  for (uint32_t i = 0; i < count; i++)
    map_put(&residue.rebuilder.results, variables[i], variables[i]);
  const Term result = rebuild(&residue.rebuilder, body);
  rebuilder_free(&residue.rebuilder);
  return result;
}

void model_set_word_solver(Model *model, WordSolver *solver) {
  quantifiers_of(model)->word_solver = solver;
}

bool solved_range(Model *model, const Enumeration *enumeration, Range *range) {
  Quantifiers *quantifiers = quantifiers_of(model);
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
  const Term goal = decisive == TERM_TRUE ? body : term_make(terms, OP_NOT, SORT_BOOL, 0, 1, &body);
  const Term value = quantifiers->word_solver(terms, model->budget, goal, variables, count);
  range->exact = value == TERM_FALSE;
  if (value && !range->exact)
    vec_push(range->listed, value);
  return value;
}

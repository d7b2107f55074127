#include "theory/recursion/measure.h"

#include "theory/arith/rewrite.h"
#include "theory/recursion/calls.h"
#include "theory/recursion/prover.h"

#define WEIGHT_LIMIT ((int64_t)1 << 32)

/* An operand with this value outweighs every constant. */
#define DOMINANT ((int64_t)1 << 40)

enum { OPERAND_LIMIT = 64 };

static int64_t saturating_add(int64_t a, int64_t b) {
  if (a >= UNBOUNDED || b >= UNBOUNDED)
    return UNBOUNDED;
  return MAX(-UNBOUNDED, MIN(a + b, UNBOUNDED));
}

int64_t equation_step(const Equation *equation, int64_t so_far, const Operand *operand,
                      int64_t value) {
  if (!equation->maximum)
    return saturating_add(so_far, value);
  const int64_t raised = saturating_add(value, operand->offset);
  return MAX(so_far, raised);
}

int64_t common_divisor(int64_t a, int64_t b) {
  while (b) {
    a %= b;
    SWAP(int64_t, a, b);
  }
  return llabs(a);
}

int64_t numeral_magnitude(const Terms *terms, Term numeral) {
  mpq_t value;
  mpq_init(value);
  term_numeral_to_mpq(terms, numeral, value);
  const int64_t result = mpz_cmpabs_ui(mpq_numref(value), UNBOUNDED) < 0
                             ? mpz_get_si(mpq_numref(value))
                             : mpq_sgn(value) * UNBOUNDED;
  mpq_clear(value);
  return result;
}

const Dimensions *dimensions_of(const Measures *measures, Sort sort) {
  static const Dimensions none = {0};
  return sort < measures->by_sort.size ? &measures->by_sort.data[sort] : &none;
}

Measure *measure_of(const Measures *measures, const Terms *terms, Symbol function) {
  const SymbolInfo *info = symbol_info(terms, function);
  const Dimensions *dimensions = dimensions_of(measures, info->arity ? info->domain[0] : NO_SORT);
  for (uint32_t i = 0; i < dimensions->count; i++)
    if (dimensions->measures[i]->symbol == function)
      return dimensions->measures[i];
  return NULL;
}

static void drop_measures(Measures *measures, uint32_t kept) {
  while (measures->all.size > kept) {
    Measure *measure = vec_pop(measures->all);
    measures->by_sort.data[measure->sort].count--;
    vec_each (equation, measure->equations)
      vec_free(equation->operands);
    vec_free(measure->equations);
    for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
      vec_free(measure->envelopes[i]);
    free(measure);
  }
}

void measures_clear(Measures *measures) {
  drop_measures(measures, 0);
  vec_free(measures->all);
  vec_free(measures->by_sort);
  *measures = (Measures){0};
}

static bool has_measure_signature(const Terms *terms, Symbol function) {
  const SymbolInfo *info = symbol_info(terms, function);
  return info->arity == 1 && info->range == SORT_INT &&
         sort_kind(terms, info->domain[0]) == KIND_DATATYPE;
}

static Term case_body(Definitions *definitions, Symbol function, Term construction) {
  return definition_unfold(definitions,
                           term_apply(definitions->normalizer.terms, function, &construction));
}

void collect_measure_constants(Definitions *definitions, const Function *function,
                               IdVec *constants) {
  Terms *terms = definitions->normalizer.terms;
  if (function->group->recursion == RECURSION_GENERAL ||
      !has_measure_signature(terms, function->symbol))
    return;
  Map seen = {0};
  IdVec subterms = {0};
  const Sort sort = symbol_info(terms, function->symbol)->domain[0];
  const IdVec constructors = sort_info(terms, sort)->constructors;
  vec_each (constructor, constructors) {
    const Term body =
        case_body(definitions, function->symbol, skolem_construction(terms, *constructor));
    IdVec calls = {0};
    collect_calls(terms, body, &calls);
    vec_each (call, calls)
      map_add(&seen, *call);
    collect_subterms(terms, body, &seen, &subterms);
    vec_free(calls);
  }
  const uint32_t before = constants->size;
  bool only_constants = true;
  vec_each (term, subterms) {
    if (term_op(terms, *term) != OP_APPLY)
      continue;
    only_constants &= is_user_constant(terms, *term) &&
                      (term_sort(terms, *term) == SORT_INT || term_sort(terms, *term) == SORT_BOOL);
    vec_push(*constants, *term);
  }
  if (!only_constants)
    constants->size = before;
  map_free(&seen);
  vec_free(subterms);
}

typedef struct Recognizer {
  Measures *measures;
  Reducer *reducer;
  Terms *terms;
  Prover prover;
  Term body;   /* of the case at hand */
  IdVec calls; /* in it */
} Recognizer;

/* Evaluates the case with every call at zero, but `dominant` at DOMINANT. UNBOUNDED if the result
 * is no number. */
static int64_t try_case(const Recognizer *recognizer, Term dominant) {
  Terms *terms = recognizer->terms;
  Reducer trial = {.definitions = recognizer->reducer->definitions};
  vec_each (call, recognizer->calls)
    map_put(&trial.results, *call, integer(terms, *call == dominant ? DOMINANT : 0));
  const Term value = reduce(&trial, recognizer->body);
  reducer_clear(&trial);
  return term_is_numeral(terms, value) ? numeral_magnitude(terms, value) : UNBOUNDED;
}

static bool is_sum(Recognizer *recognizer, Equation *equation) {
  Terms *terms = recognizer->terms;
  const int64_t weight = try_case(recognizer, NO_TERM);
  if (llabs(weight) > WEIGHT_LIMIT)
    return false;
  Term sum = integer(terms, weight);
  vec_each (call, recognizer->calls)
    sum = term_add(terms, sum, *call);
  const Term same = term_eq(terms, sum, recognizer->body);
  if (same == TERM_FALSE || !prove(&recognizer->prover, TERM_TRUE, same))
    return false;
  equation->weight = weight;
  return true;
}

static bool is_maximum(Recognizer *recognizer, Equation *equation) {
  Terms *terms = recognizer->terms;
  if (equation->operands.size < 2)
    return false;
  Term above_all = TERM_TRUE;
  Term attained = TERM_FALSE;
  for (uint32_t i = 0; i < equation->operands.size; i++) {
    const Term call = recognizer->calls.data[i];
    const int64_t offset = try_case(recognizer, call) - DOMINANT;
    if (llabs(offset) > WEIGHT_LIMIT)
      return false;
    equation->operands.data[i].offset = offset;
    const Term raised = term_add(terms, call, integer(terms, offset));
    above_all = term_and(terms, above_all, term_le(terms, raised, recognizer->body));
    attained = term_or(terms, attained, term_le(terms, recognizer->body, raised));
  }
  equation->maximum = true;
  return prove(&recognizer->prover, TERM_TRUE, term_and(terms, above_all, attained));
}

static bool find_equation(Recognizer *recognizer, Measure *measure, Symbol constructor) {
  Terms *terms = recognizer->terms;
  const Term construction = skolem_construction(terms, constructor);
  recognizer->body = reduce(recognizer->reducer, case_body(recognizer->reducer->definitions,
                                                           measure->symbol, construction));
  vec_clear(recognizer->calls);
  collect_calls(terms, recognizer->body, &recognizer->calls);
  vec_push(measure->equations, (Equation){0});
  Equation *equation = &vec_top(measure->equations);
  vec_each (call, recognizer->calls) {
    Measure *callee = measure_of(recognizer->measures, terms, term_payload(terms, *call));
    if (!callee || equation->operands.size == OPERAND_LIMIT)
      return false;
    const uint32_t field = field_position(terms, construction, term_arg(terms, *call, 0));
    if (field == term_arity(terms, construction))
      return false;
    vec_push(equation->operands, (Operand){.field = field, .measure = callee});
  }
  return is_sum(recognizer, equation) || is_maximum(recognizer, equation);
}

static int64_t least_of_equation(const Equation *equation) {
  int64_t least = equation_start(equation);
  vec_each (operand, equation->operands)
    least = equation_step(equation, least, operand, operand->measure->least);
  return least;
}

/* A fixed point of the equations is a bound by induction. Without one in as many rounds as there
 * are functions, some cycle of constructors goes down for ever. */
static bool find_least_values(Measure **group, uint32_t count) {
  bool changed = true;
  for (uint32_t round = 0; round <= count && changed; round++) {
    changed = false;
    for (uint32_t i = 0; i < count; i++) {
      vec_each (equation, group[i]->equations) {
        const int64_t least = least_of_equation(equation);
        changed |= least < group[i]->least;
        group[i]->least = MIN(group[i]->least, least);
      }
    }
  }
  for (uint32_t i = 0; i < count; i++)
    changed |= llabs(group[i]->least) > DOMINANT;
  return !changed;
}

/* Weakens the modulus and `height_like` until they hold of the equation. True if either changed. */
static bool weaken(Measure *measure, const Equation *equation) {
  int64_t modulus = common_divisor(measure->modulus, least_of_equation(equation) - measure->least);
  bool height_like = measure->height_like && (equation->maximum || equation->operands.size < 2);
  vec_each (operand, equation->operands) {
    modulus = common_divisor(modulus, operand->measure->modulus);
    if (equation->maximum)
      modulus = common_divisor(modulus, operand->measure->least + operand->offset - measure->least);
    height_like &= operand->measure->height_like && operand->offset + equation->weight >= 0;
  }
  const bool changed = modulus != measure->modulus || height_like != measure->height_like;
  measure->modulus = modulus;
  measure->height_like = height_like;
  return changed;
}

static bool add_measure(Measures *measures, const Terms *terms, Symbol function) {
  if (!has_measure_signature(terms, function))
    return false;
  const Sort sort = symbol_info(terms, function)->domain[0];
  vec_cover(measures->by_sort, (size_t)sort + 1);
  Dimensions *dimensions = &measures->by_sort.data[sort];
  if (dimensions->count == DIMENSION_LIMIT)
    return false;
  Measure *measure = NEW(Measure);
  *measure = (Measure){function, sort, dimensions->count, .least = UNBOUNDED, .height_like = true};
  dimensions->measures[dimensions->count++] = measure;
  vec_push(measures->all, measure);
  return true;
}

static bool recognize_group(Recognizer *recognizer, const Group *group) {
  Measures *measures = recognizer->measures;
  const uint32_t count = group->functions.size;
  vec_each (symbol, group->functions)
    if (!add_measure(measures, recognizer->terms, *symbol))
      return false;
  Measure **added = measures->all.data + measures->all.size - count;
  for (uint32_t i = 0; i < count; i++) {
    const IdVec constructors = sort_info(recognizer->terms, added[i]->sort)->constructors;
    vec_each (constructor, constructors)
      if (!find_equation(recognizer, added[i], *constructor))
        return false;
  }
  if (!find_least_values(added, count))
    return false;
  for (bool changed = true; changed;) {
    changed = false;
    for (uint32_t i = 0; i < count; i++)
      vec_each (equation, added[i]->equations)
        changed |= weaken(added[i], equation);
  }
  return true;
}

void find_measures(Measures *measures, Reducer *reducer) {
  const Definitions *definitions = reducer->definitions;
  Terms *terms = definitions->normalizer.terms;
  Recognizer recognizer = {
      .measures = measures,
      .reducer = reducer,
      .terms = terms,
      .prover = {.terms = terms, .outer = definitions->normalizer.budget},
  };
  measures_clear(measures);
  for (uint32_t i = 0; terms->options->recursion_measures && i < definitions->groups.size; i++) {
    const Group *group = definitions->groups.data[i];
    const uint32_t before = measures->all.size;
    if (group->recursion == RECURSION_STRUCTURAL && !recognize_group(&recognizer, group))
      drop_measures(measures, before);
  }
  vec_each (measure, measures->all)
    measures->floor = MIN(measures->floor, (*measure)->least);
  prover_free(&recognizer.prover);
  vec_free(recognizer.calls);
}

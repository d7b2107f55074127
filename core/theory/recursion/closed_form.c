#include "theory/recursion/closed_form.h"

#include "model/model.h"
#include "theory/arith/rewrite.h"

enum { SAMPLE_LIMIT = 32, PERIOD_LIMIT = 3 };

/* A small value's measure, and the function's result on it in terms of the other parameters. */
typedef struct Observation {
  int64_t measure;
  Term result;
} Observation;

typedef VEC(Observation) Observations;

/* Empty if the measure of some sample cannot be computed. */
static Observations observe(Specialization *special, const Function *function, Symbol measure) {
  const Normalizer *normalizer = &special->reducer.definitions->normalizer;
  Terms *terms = normalizer->terms;
  Domains *domains = domains_new(terms);
  Model *model = model_new(terms, domains, normalizer->budget);
  Reducer to_parameters = {.definitions = special->reducer.definitions};
  for (uint32_t i = 0; i < term_arity(terms, function->call); i++)
    map_put(&to_parameters.results, term_arg(terms, function->call, i),
            function_parameter(terms, function->symbol, i));
  IdVec values = {0};
  sample_values(domains, terms, recursion_sort(terms, function), &values);
  Observations observations = {0};
  for (uint32_t i = 0; i < MIN(values.size, (uint32_t)SAMPLE_LIMIT); i++) {
    const Term size = model_evaluate(model, term_apply(terms, measure, &values.data[i]));
    if (!size || llabs(numeral_magnitude(terms, size)) == UNBOUNDED) {
      vec_clear(observations);
      break;
    }
    const Term call = call_with(terms, function->call, function->position, values.data[i]);
    const Term result = reduce(&to_parameters, reduce(&special->reducer, call));
    vec_push(observations, (Observation){numeral_magnitude(terms, size), result});
  }
  vec_free(values);
  reducer_clear(&to_parameters);
  model_free(model);
  domains_free(domains);
  return observations;
}

/* Whether (measure, result) lies on the line through two observations. */
static Term is_on_line(Terms *terms, Observation a, Observation b, Term measure, Term result) {
  const Sort sort = term_sort(terms, result);
  Term across = term_sub(terms, measure, integer(terms, a.measure));
  if (sort == SORT_REAL)
    across = rewrite(terms, (Application){OP_TO_REAL, SORT_REAL, 0, 1, &across});
  const Term run = term_integer(terms, sort, b.measure - a.measure);
  return term_eq(terms, term_mul(terms, run, term_sub(terms, result, a.result)),
                 term_mul(terms, term_sub(terms, b.result, a.result), across));
}

static Term linear_form(Terms *terms, const Observations *observations, Term measure, Term call) {
  const Observation first = observations->data[0];
  Observation second = first;
  vec_each (observation, *observations)
    if (second.measure == first.measure)
      second = *observation;
  if (second.result == first.result || second.measure == first.measure ||
      !term_is_numeral(terms, term_sub(terms, second.result, first.result)))
    return NO_TERM;
  vec_each (observation, *observations)
    if (is_on_line(terms, first, second, integer(terms, observation->measure),
                   observation->result) != TERM_TRUE)
      return NO_TERM;
  return is_on_line(terms, first, second, measure, call);
}

/* NO_TERM unless the result is the same for equal remainders, and not for all. */
static Term periodic_form(Terms *terms, const Observations *observations, int64_t period,
                          Term measure, Term call) {
  Term results[PERIOD_LIMIT] = {0};
  bool varies = false;
  vec_each (observation, *observations) {
    Term *known = &results[(observation->measure % period + period) % period];
    if (*known && *known != observation->result)
      return NO_TERM;
    *known = observation->result;
    varies |= *known != observations->data[0].result;
  }
  const Term args[] = {measure, integer(terms, period)};
  const Term remainder = rewrite(terms, (Application){OP_MOD, SORT_INT, 0, 2, args});
  Term form = TERM_TRUE;
  for (int64_t i = 0; i < period; i++) {
    const Term here = term_eq(terms, remainder, integer(terms, i));
    if (results[i])
      form = term_and(terms, form, term_implies(terms, here, term_eq(terms, call, results[i])));
  }
  return varies ? form : NO_TERM;
}

Term guess_closed_form_by(Specialization *special, const Function *function, Symbol measure) {
  Terms *terms = special->reducer.definitions->normalizer.terms;
  const Term call = call_over_parameters(terms, function->symbol);
  const bool numeric = sort_is_numeric(term_sort(terms, call));
  if (!terms->options->recursion_closed_forms || (!numeric && term_sort(terms, call) != SORT_BOOL))
    return NO_TERM;
  Observations observations = observe(special, function, measure);
  const Term size = term_apply(terms, measure, term_args(terms, call) + function->position);
  Term form =
      numeric && observations.size ? linear_form(terms, &observations, size, call) : NO_TERM;
  for (int64_t period = 2; period <= PERIOD_LIMIT && !form; period++)
    form = periodic_form(terms, &observations, period, size, call);
  vec_free(observations);
  return form;
}

Term guess_closed_form(Specialization *special, const Function *function) {
  const Terms *terms = special->reducer.definitions->normalizer.terms;
  const Dimensions *dimensions = dimensions_of(&special->measures, recursion_sort(terms, function));
  Term form = NO_TERM;
  for (uint32_t i = 0; i < dimensions->count && !form; i++)
    form = guess_closed_form_by(special, function, dimensions->measures[i]->symbol);
  return form;
}

Symbol define_cell_count(Terms *terms, Sort datatype) {
  const Symbol count = symbol_new(terms, SYMBOL_RECURSIVE, "@cells", 1, &datatype, SORT_INT);
  const Term value = function_parameter(terms, count, 0);
  const Term one = integer(terms, 1);
  const IdVec constructors = sort_info(terms, datatype)->constructors;
  Term body = integer(terms, 0);
  vec_each (constructor, constructors) {
    Term cells = one;
    for (uint32_t i = 0; i < symbol_info(terms, *constructor)->arity; i++) {
      const Term field = term_field(terms, constructor_selector(*constructor, i), value);
      if (term_sort(terms, field) == datatype)
        cells = term_add(terms, cells, term_apply(terms, count, &field));
    }
    if (cells != one)
      body = term_ite(terms, term_is(terms, *constructor, value), cells, body);
  }
  symbol_define(terms, count, body);
  return count;
}

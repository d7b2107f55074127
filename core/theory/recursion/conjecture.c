/* Guesses invariants of a structural function from its results on sample values. A wrong guess
 * costs only time, since invariant.c has to prove it.
 */
#include "theory/arith/rewrite.h"
#include "theory/recursion/closed_form.h"

enum { SAMPLE_LIMIT = 64, ENVELOPE_STEPS = 12, VALUE_LIMIT = 1 << 28 };

typedef struct Point {
  int64_t x;
  int64_t y;
} Point;

typedef VEC(Point) Points;

static Term is_congruent(Terms *terms, Term term, int64_t residue, int64_t modulus) {
  if (!modulus)
    return term_eq(terms, term, integer(terms, residue));
  const Term args[] = {term_sub(terms, term, integer(terms, residue)), integer(terms, modulus)};
  return term_eq(terms, rewrite(terms, (Application){OP_MOD, SORT_INT, 0, 2, args}),
                 integer(terms, 0));
}

Term measure_range(Terms *terms, const Measure *measure) {
  const Term call = call_over_parameters(terms, measure->symbol);
  return term_and(terms, term_le(terms, integer(terms, measure->least), call),
                  is_congruent(terms, call, measure->least, measure->modulus));
}

static const IdVec *sample_calls(Guesser *guesser) {
  if (guesser->samples.size)
    return &guesser->samples;
  Terms *terms = guesser->terms;
  const SymbolInfo info = *symbol_info(terms, guesser->function->symbol);
  Domains *domains = domains_new(terms);
  IdVec values = {0};
  IdVec args = {0};
  sample_values(domains, terms, recursion_sort(terms, guesser->function), &values);
  values.size = MIN(values.size, (uint32_t)SAMPLE_LIMIT);
  for (uint64_t number = 0; number < (info.arity > 1 ? 2 : 1); number++) {
    for (uint32_t i = 0; i < info.arity; i++)
      ids_set(&args, i,
              domain_value(domains, info.domain[i], number % domain_size(domains, info.domain[i])));
    vec_each (value, values) {
      ids_set(&args, guesser->function->position, *value);
      vec_push(guesser->samples, term_apply(terms, guesser->function->symbol, args.data));
    }
  }
  vec_free(values);
  vec_free(args);
  domains_free(domains);
  return &guesser->samples;
}

/* False if it is not a small number. */
static bool compute(Guesser *guesser, Term call, int64_t *value) {
  const Term result = reduce(&guesser->special->reducer, call);
  *value = term_is_numeral(guesser->terms, result) ? numeral_magnitude(guesser->terms, result)
                                                   : UNBOUNDED;
  return llabs(*value) < VALUE_LIMIT;
}

static void guess_range(Guesser *guesser) {
  Terms *terms = guesser->terms;
  Interval range = {UNBOUNDED, -UNBOUNDED};
  int64_t modulus = 0;
  vec_each (call, *sample_calls(guesser)) {
    int64_t value = 0;
    if (!compute(guesser, *call, &value))
      continue;
    if (range.low <= range.high)
      modulus = common_divisor(modulus, value - range.low);
    range = (Interval){MIN(range.low, value), MAX(range.high, value)};
  }
  guess(guesser, term_le(terms, integer(terms, 0), guesser->call));
  if (range.low > range.high)
    return;
  guess(guesser, term_le(terms, integer(terms, range.low), guesser->call));
  guess(guesser, term_le(terms, guesser->call, integer(terms, range.high)));
  guess(guesser, is_congruent(terms, guesser->call, range.low, modulus));
}

/* The function may be non-negative just when the constants and other arguments that it adds are. */
static void guess_sign(Guesser *guesser) {
  Terms *terms = guesser->terms;
  IdVec inputs = group_subterms(guesser->definitions, guesser->function->group);
  ids_append(&inputs, term_args(terms, guesser->call), term_arity(terms, guesser->call));
  Term natural = TERM_TRUE;
  vec_each (input, inputs)
    if (term_sort(terms, *input) == SORT_INT &&
        (term_op(terms, *input) == OP_PARAMETER || is_user_constant(terms, *input)))
      natural = term_and(terms, natural, term_le(terms, integer(terms, 0), *input));
  guess(guesser, term_implies(terms, natural, term_le(terms, integer(terms, 0), guesser->call)));
  vec_free(inputs);
}

/* Guesses that only a base case has the least result. That is limited to constructors without
 * fields, since a tester would make the search unroll every value. */
static void guess_base_cases(Guesser *guesser) {
  Terms *terms = guesser->terms;
  const Function *function = guesser->function;
  const IdVec constructors = sort_info(terms, term_sort(terms, guesser->subject))->constructors;
  vec_each (constructor, constructors) {
    if (symbol_info(terms, *constructor)->arity)
      continue;
    const Term base = term_construct(terms, *constructor, NULL);
    int64_t value = 0;
    if (!compute(guesser, call_with(terms, function->call, function->position, base), &value))
      continue;
    const Term is_least = term_le(terms, guesser->call, integer(terms, value));
    guess(guesser, term_eq(terms, is_least, term_eq(terms, guesser->subject, base)));
  }
}

static int compare_points(const void *left, const void *right) {
  const Point *a = left;
  const Point *b = right;
  return a->x != b->x ? COMPARE(a->x, b->x) : COMPARE(a->y, b->y);
}

static bool turns_left(Point a, Point b, Point c) {
  return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/* Guesses that all points (x, y) lie on or above the lower edges of the samples' convex hull. */
static void guess_lower_hull(Guesser *guesser, Points *points, Term x, Term y) {
  Terms *terms = guesser->terms;
  if (!points->size)
    return;
  qsort(points->data, points->size, sizeof(Point), compare_points);
  Points hull = {0};
  vec_each (point, *points) {
    if (hull.size && vec_top(hull).x == point->x)
      continue;
    while (hull.size > 1 && !turns_left(hull.data[hull.size - 2], vec_top(hull), *point))
      hull.size--;
    vec_push(hull, *point);
  }
  for (uint32_t i = 1; i < hull.size; i++) {
    const Point a = hull.data[i - 1];
    const Point b = hull.data[i];
    const Term across = term_sub(terms, x, integer(terms, a.x));
    const Term up = term_sub(terms, y, integer(terms, a.y));
    guess(guesser, term_le(terms, term_mul(terms, integer(terms, b.y - a.y), across),
                           term_mul(terms, integer(terms, b.x - a.x), up)));
  }
  vec_free(hull);
}

/* The samples may miss the smallest values of each height, which the envelopes know. */
static void add_envelope_points(Measures *measures, const Measure *x, const Measure *y,
                                Points *points) {
  if (!x || !y || x == y || !(x->height_like || y->height_like))
    return;
  const Measure *height_like = x->height_like ? x : y;
  for (int64_t step = 0; step < ENVELOPE_STEPS; step++) {
    const int64_t level = height_like->least + step * height_like->modulus;
    const int64_t low = envelope(measures, height_like, height_like == x ? y : x, level).low;
    if (llabs(level) < VALUE_LIMIT && llabs(low) < VALUE_LIMIT)
      vec_push(*points, height_like == x ? (Point){level, low} : (Point){low, level});
  }
}

static void guess_relations(Guesser *guesser, Symbol abstraction) {
  Terms *terms = guesser->terms;
  const uint32_t position = guesser->function->position;
  Points points = {0};
  vec_each (call, *sample_calls(guesser)) {
    Point point = {0};
    if (compute(guesser, term_apply(terms, abstraction, term_args(terms, *call) + position),
                &point.x) &&
        compute(guesser, *call, &point.y))
      vec_push(points, point);
  }
  Measures *measures = &guesser->special->measures;
  add_envelope_points(measures, measure_of(measures, terms, abstraction),
                      measure_of(measures, terms, guesser->function->symbol), &points);
  const Term other = term_apply(terms, abstraction, &guesser->subject);
  guess_lower_hull(guesser, &points, other, guesser->call);
  vec_each (point, points)
    point->y = -point->y;
  guess_lower_hull(guesser, &points, other, term_sub(terms, integer(terms, 0), guesser->call));
  vec_free(points);
}

static void guess_about_number(Guesser *guesser) {
  const Terms *terms = guesser->terms;
  const Function *function = guesser->function;
  if (!measure_of(&guesser->special->measures, terms, function->symbol)) {
    guess_range(guesser);
    guess_sign(guesser);
  }
  guess_base_cases(guesser);
  IdVec abstractions =
      abstractions_of(guesser->definitions, recursion_sort(terms, function),
                      term_arity(terms, guesser->call) == 1 ? function->symbol : NO_SYMBOL);
  vec_each (abstraction, abstractions)
    if (symbol_info(terms, *abstraction)->range == SORT_INT)
      guess_relations(guesser, *abstraction);
  vec_free(abstractions);
}

void conjecture_about(Specialization *special, const Function *function, Conjectures *conjectures) {
  Definitions *definitions = special->reducer.definitions;
  Terms *terms = definitions->normalizer.terms;
  Guesser guesser = {
      .special = special,
      .definitions = definitions,
      .terms = terms,
      .function = function,
      .call = call_over_parameters(terms, function->symbol),
      .conjectures = conjectures,
  };
  guesser.subject = term_arg(terms, guesser.call, function->position);
  const Sort range = term_sort(terms, function->call);
  if (range == SORT_INT)
    guess_about_number(&guesser);
  if (range == SORT_REAL)
    guess(&guesser, term_le(terms, integer(terms, 0), guesser.call));
  const Term form = measure_of(&special->measures, terms, function->symbol)
                        ? NO_TERM
                        : guess_closed_form(special, function);
  if (form)
    guess(&guesser, form);
  guess_about_contents(&guesser);
  vec_free(guesser.samples);
}

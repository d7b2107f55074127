/* Lists over one element, and their like (Chocron et al., Remark 1).
 *
 * A measure is *thin* if there is just one way to go round its constructors, and that adds a
 * positive period. A value is then determined by its base case and its measure, and two base cases
 * compete only if their measures agree modulo the period.
 */
#include "theory/datatype/evaluate.h"
#include "theory/recursion/stock.h"

typedef struct Base {
  int64_t value;
  uint64_t count;
} Base;

typedef VEC(Base) Bases;

static bool has_one_filling(const Stocks *stocks, Symbol constructor, uint32_t recursive_field) {
  const SymbolInfo *info = symbol_info(stocks->terms, constructor);
  for (uint32_t i = 0; i < info->arity; i++)
    if (i != recursive_field && domain_size(stocks->domains, info->domain[i]) != 1)
      return false;
  return true;
}

/* Appends the base cases, and returns the only other equation; NULL if there is a choice. */
static const Equation *only_step(const Stocks *stocks, const Measure *measure, int64_t offset,
                                 Bases *bases) {
  const Equation *step = NULL;
  for (uint32_t i = 0; i < measure->equations.size; i++) {
    const Equation *equation = &measure->equations.data[i];
    const Symbol constructor = sort_info(stocks->terms, measure->sort)->constructors.data[i];
    if (!equation->operands.size)
      vec_push(*bases, (Base){offset + equation->weight,
                              domain_constructor_size(stocks->domains, constructor)});
    else if (step || equation->operands.size > 1 ||
             !has_one_filling(stocks, constructor, equation->operands.data[0].field))
      return NULL;
    else
      step = equation;
  }
  return step;
}

/* Zero if the measure is not thin. */
static int64_t find_period(const Stocks *stocks, const Measure *start, Bases *bases) {
  const Measure *measure = start;
  int64_t period = 0;
  for (uint32_t i = 0; i < stocks->measures->all.size; i++) {
    const Equation *step = only_step(stocks, measure, period, bases);
    if (!step)
      return 0;
    period += step->weight;
    measure = step->operands.data[0].measure;
    if (measure == start)
      return period;
  }
  return 0;
}

uint64_t most_with_one_value(const Stocks *stocks, const Measure *measure) {
  Bases bases = {0};
  const int64_t period = find_period(stocks, measure, &bases);
  uint64_t most = period > 0 ? 0 : SIZE_INFINITE;
  for (uint32_t i = 0; period > 0 && i < bases.size; i++) {
    uint64_t rivals = 0;
    vec_each (base, bases)
      if ((base->value - bases.data[i].value) % period == 0)
        rivals = size_add(rivals, base->count);
    most = MAX(most, rivals);
  }
  vec_free(bases);
  return most;
}

/* Lists over one element, and other datatypes that count in unary (Chocron et al., Remark 1).
 *
 * A measure is *unary* if there is just one cycle through its constructors, and that adds a
 * positive period. A value is then determined by its base case and its measure, and two base cases
 * give values of equal measure only if their own agree modulo the period. So the number of values
 * with any one measure has a bound that does not depend on the measure's value.
 */
#include "theory/datatype/evaluate.h"
#include "theory/recursion/value_domain.h"

typedef struct Base {
  int64_t value;
  uint64_t count;
} Base;

typedef VEC(Base) Bases;

static bool has_unit_fields(const DomainTable *table, Symbol constructor,
                            uint32_t recursive_field) {
  const SymbolInfo *info = symbol_info(table->terms, constructor);
  for (uint32_t i = 0; i < info->arity; i++)
    if (i != recursive_field && domain_size(table->sorts, info->domain[i]) != 1)
      return false;
  return true;
}

/* Appends the base cases, and returns the only other equation; NULL if there is a choice. */
static const Equation *only_step(const DomainTable *table, const Measure *measure, int64_t offset,
                                 Bases *bases) {
  const Equation *step = NULL;
  for (uint32_t i = 0; i < measure->equations.size; i++) {
    const Equation *equation = &measure->equations.data[i];
    const Symbol constructor = sort_info(table->terms, measure->sort)->constructors.data[i];
    if (!equation->operands.size)
      vec_push(*bases, (Base){offset + equation->weight,
                              domain_constructor_size(table->sorts, constructor)});
    else if (step || equation->operands.size > 1 ||
             !has_unit_fields(table, constructor, equation->operands.data[0].field))
      return NULL;
    else
      step = equation;
  }
  return step;
}

/* Zero if the measure is not unary. */
static int64_t find_period(const DomainTable *table, const Measure *start, Bases *bases) {
  const Measure *measure = start;
  int64_t period = 0;
  for (uint32_t i = 0; i < table->measures->all.size; i++) {
    const Equation *step = only_step(table, measure, period, bases);
    if (!step)
      return 0;
    period += step->weight;
    measure = step->operands.data[0].measure;
    if (measure == start)
      return period;
  }
  return 0;
}

uint64_t unary_domain_bound(const DomainTable *table, const Measure *measure) {
  Bases bases = {0};
  const int64_t period = find_period(table, measure, &bases);
  uint64_t most = period > 0 ? 0 : SIZE_INFINITE;
  for (uint32_t i = 0; period > 0 && i < bases.size; i++) {
    uint64_t congruent = 0;
    vec_each (base, bases)
      if ((base->value - bases.data[i].value) % period == 0)
        congruent = size_add(congruent, base->count);
    most = MAX(most, congruent);
  }
  vec_free(bases);
  return most;
}

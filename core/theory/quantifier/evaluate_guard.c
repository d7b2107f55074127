/* Guards: disjuncts of a universal body, or negated conjuncts of an existential one, that hold for
 * all values of a variable but a few. */
#include "model/table.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"
#include "theory/quantifier/binder.h"
#include "theory/quantifier/evaluate_internal.h"

enum { CLAUSE_LIMIT = 256, SUMMAND_LIMIT = 16 };

/* Beyond this a number is no bound. Sums of SUMMAND_LIMIT smaller ones do not overflow. */
#define UNBOUNDED ((int64_t)1 << 56)

typedef struct Interval {
  int64_t low;
  int64_t high;
} Interval;

static int64_t small_integer(const Terms *terms, Term numeral) {
  mpq_t number;
  mpq_init(number);
  term_numeral_to_mpq(terms, numeral, number);
  const int64_t value = mpz_sizeinbase(mpq_numref(number), 2) < 56
                            ? (int64_t)mpz_get_si(mpq_numref(number))
                            : UNBOUNDED;
  mpq_clear(number);
  return value;
}

static bool is_negation(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  return info->op == OP_NEG ||
         (info->op == OP_MUL && info->arity == 2 && term_is_numeral(terms, info->args[0]) &&
          small_integer(terms, info->args[0]) == -1);
}

/* low <= high, or low < high. */
static void add_inequality(const Terms *terms, Enumeration *enumeration, Term low, Term high,
                           bool strict) {
  Inequality inequality = {.strict = strict};
  Disjuncts waiting = {0};
  vec_push(waiting, (Disjunct){low, false});
  vec_push(waiting, (Disjunct){high, true});
  for (uint32_t seen = 2; waiting.size;) {
    const Disjunct top = vec_pop(waiting);
    const TermInfo *info = term_info(terms, top.atom);
    const bool opens = term_is_open(terms, top.atom) && seen + info->arity <= SUMMAND_LIMIT;
    if (opens && is_negation(terms, top.atom)) {
      vec_push(waiting, (Disjunct){info->args[info->arity - 1], !top.negated});
    } else if (opens && (info->op == OP_ADD || info->op == OP_SUB)) {
      for (uint32_t i = 0; i < info->arity; i++)
        vec_push(waiting, (Disjunct){info->args[i], top.negated != (i && info->op == OP_SUB)});
      seen += info->arity;
    } else {
      ids_append(top.negated ? &inequality.subtracted : &inequality.added, &top.atom, 1);
      vec_push(enumeration->probes, top.atom);
    }
  }
  vec_free(waiting);
  vec_push(enumeration->inequalities, inequality);
}

static void add_guard(const Terms *terms, Enumeration *enumeration, Guard guard) {
  if (term_op(terms, guard.variable) != OP_VARIABLE)
    return;
  vec_push(enumeration->guards, guard);
  vec_push(enumeration->probes, guard.term);
}

/* The body matters only where the atom has this truth value. */
static void add_condition(const Terms *terms, Enumeration *enumeration, Term atom, bool holds) {
  const Op op = term_op(terms, atom);
  const Term *args = term_args(terms, atom);
  if (term_arity(terms, atom) != 2)
    return;
  const bool integers = term_sort(terms, args[0]) == SORT_INT;
  const bool ascends = op == OP_LE || op == OP_LT || op == OP_BV_ULE || op == OP_BV_ULT;
  const Term low = args[ascends != holds];
  const Term high = args[ascends == holds];
  if (op == (holds ? OP_EQ : OP_DISTINCT)) {
    for (int side = 0; side < 2; side++) {
      add_guard(terms, enumeration, (Guard){OP_EQ, args[side], args[!side]});
      if (integers)
        add_inequality(terms, enumeration, args[side], args[!side], false);
    }
  } else if (holds && (op == OP_SET_MEMBER || op == OP_BAG_MEMBER)) {
    add_guard(terms, enumeration, (Guard){OP_SET_MEMBER, args[0], args[1]});
  } else if (op == OP_BV_ULE || op == OP_BV_ULT || op == OP_BV_UGE || op == OP_BV_UGT) {
    add_guard(terms, enumeration, (Guard){OP_BV_ULE, low, high});
  } else if (integers && (op == OP_LE || op == OP_LT || op == OP_GE || op == OP_GT)) {
    add_inequality(terms, enumeration, low, high, (op == OP_LT || op == OP_GT) == holds);
  }
}

void collect_guards(Model *model, Enumeration *enumeration) {
  Disjuncts clause = {0};
  clause_of(model->terms, enumeration->body, enumeration->decisive == TERM_TRUE, CLAUSE_LIMIT,
            &clause);
  for (uint32_t i = 0; i < MIN(clause.size, CLAUSE_LIMIT); i++) {
    const Disjunct disjunct = clause.data[i];
    if (!(features_of(model, disjunct.atom) & FEATURE_BINDER))
      add_condition(model->terms, enumeration, disjunct.atom, disjunct.negated);
  }
  vec_free(clause);
}

/* Bounds on the summands that have no value yet. */
typedef struct Intervals {
  Model *model;
  Map numbers; /* from 1 */
  VEC(Interval) known;
} Intervals;

static Interval *interval_of(Intervals *intervals, Term summand) {
  if (!map_get(&intervals->numbers, summand)) {
    const Term value = model_need(intervals->model, summand);
    const int64_t number =
        value == UNDETERMINED ? UNBOUNDED : small_integer(intervals->model->terms, value);
    vec_push(intervals->known, (Interval){number == UNBOUNDED ? -UNBOUNDED : number, number});
    map_put(&intervals->numbers, summand, intervals->known.size);
  }
  return &intervals->known.data[map_get(&intervals->numbers, summand) - 1];
}

/* The least that a summand can contribute. They are counted through both lists. */
static int64_t least_share(Intervals *intervals, const Inequality *inequality, uint32_t position) {
  const uint32_t added = inequality->added.size;
  return position < added
             ? interval_of(intervals, inequality->added.data[position])->low
             : -interval_of(intervals, inequality->subtracted.data[position - added])->high;
}

static void narrow(Intervals *intervals, const Inequality *inequality, uint32_t position) {
  const uint32_t added = inequality->added.size;
  int64_t rest = inequality->strict;
  for (uint32_t i = 0; i < added + inequality->subtracted.size; i++) {
    const int64_t share = i == position ? 0 : least_share(intervals, inequality, i);
    if (share <= -UNBOUNDED)
      return;
    rest += share;
  }
  rest = MIN(rest, UNBOUNDED - 1);
  if (position < added) {
    Interval *interval = interval_of(intervals, inequality->added.data[position]);
    interval->high = MIN(interval->high, -rest);
  } else {
    Interval *interval = interval_of(intervals, inequality->subtracted.data[position - added]);
    interval->low = MAX(interval->low, rest);
  }
}

/* A bound can pass through each of the unbound variables, as in 0 <= i < j < n. */
static Interval integer_interval(Model *model, const Enumeration *enumeration, Term variable) {
  Intervals intervals = {.model = model};
  const uint32_t unbound = enumeration->variables.size - enumeration->ranges.size;
  for (uint32_t pass = 0; pass < MIN(unbound, SUMMAND_LIMIT); pass++)
    vec_each (inequality, enumeration->inequalities)
      for (uint32_t i = 0; i < inequality->added.size + inequality->subtracted.size; i++)
        narrow(&intervals, inequality, i);
  const Interval interval = map_get(&intervals.numbers, variable)
                                ? *interval_of(&intervals, variable)
                                : (Interval){-UNBOUNDED, UNBOUNDED};
  map_free(&intervals.numbers);
  vec_free(intervals.known);
  return interval;
}

static bool apply_guard(Model *model, Guard guard, uint64_t limit, Range *range) {
  const Terms *terms = model->terms;
  const Term value = model_need(model, guard.term);
  if (value == UNDETERMINED)
    return false;
  if (guard.op == OP_BV_ULE) {
    if (term_payload(terms, value) > 1 || term_bitvec_to_uint(terms, value) >= limit)
      return false;
    range->count = term_bitvec_to_uint(terms, value) + 1;
  } else if (guard.op == OP_SET_MEMBER) {
    table_entries(terms, value, &range->listed);
    range->listed.size /= 2;
    for (uint32_t i = 0; i < range->listed.size; i++)
      range->listed.data[i] = range->listed.data[(size_t)2 * i];
  } else {
    vec_push(range->listed, value);
  }
  return true;
}

bool guarded_range(Model *model, const Enumeration *enumeration, Term variable, uint64_t limit,
                   Range *range) {
  vec_each (guard, enumeration->guards)
    range->exact =
        range->exact || (guard->variable == variable && apply_guard(model, *guard, limit, range));
  if (range->exact || term_sort(model->terms, variable) != SORT_INT)
    return range->exact;
  const Interval interval = integer_interval(model, enumeration, variable);
  range->exact = interval.low > -UNBOUNDED && interval.high < UNBOUNDED &&
                 interval.high - interval.low < (int64_t)limit;
  for (int64_t number = interval.low; range->exact && number <= interval.high; number++)
    vec_push(range->listed, term_integer(model->terms, SORT_INT, number));
  return range->exact;
}

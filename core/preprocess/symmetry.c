#include "preprocess/symmetry.h"

#include "preprocess/invariance.h"
#include "term/rewrite.h"

enum { LEAST_CONSTANTS = 3, MOST_CONSTANTS = 64, TERM_SIZE_LIMIT = 256 };

/* Later subjects are hardly restricted. */
enum { SUBJECTS_PER_CONSTANT = 6, PRECEDENCE_LITERALS = 1 << 13 };

/* Terms that must each equal one of the same constants. */
typedef struct Range {
  IdVec constants; /* sorted */
  IdVec subjects;
} Range;

typedef VEC(Range) Ranges;

/* The other sides, if every disjunct equates `subject` with a constant. */
static bool read_range(const Terms *terms, const IdVec *disjuncts, Term subject, IdVec *constants) {
  vec_clear(*constants);
  vec_each (disjunct, *disjuncts) {
    if (term_op(terms, *disjunct) != OP_EQ)
      return false;
    const Term *sides = term_args(terms, *disjunct);
    const Term other = sides[sides[0] == subject];
    if ((sides[0] != subject && sides[1] != subject) || !term_is_constant(terms, other))
      return false;
    vec_push(*constants, other);
  }
  constants->size = ids_sort_unique(constants->data, constants->size);
  return constants->size >= LEAST_CONSTANTS && constants->size <= MOST_CONSTANTS;
}

static void add_subject(Terms *terms, Ranges *ranges, Map *index, const IdVec *constants,
                        Term subject) {
  const Term key = term_make(terms, OP_DISTINCT, SORT_BOOL, 0, constants->size, constants->data);
  if (!map_get(index, key)) {
    vec_push(*ranges, (Range){0});
    ids_append(&vec_top(*ranges).constants, constants->data, constants->size);
    map_put(index, key, ranges->size);
  }
  assert(ranges->data);
  IdVec *subjects = &ranges->data[map_get(index, key) - 1].subjects;
  vec_push(*subjects, subject);
}

static Ranges find_ranges(Terms *terms, const IdVec *formulas, int64_t *allowance) {
  Ranges ranges = {0};
  Map index = {0};
  IdVec disjuncts = {0};
  IdVec constants = {0};
  vec_each (formula, *formulas) {
    if (term_op(terms, *formula) != OP_OR)
      continue;
    vec_clear(disjuncts);
    flatten_junction(terms, *formula, allowance, &disjuncts);
    const Term first = disjuncts.data[0];
    for (uint32_t side = 0; side < 2 && term_op(terms, first) == OP_EQ; side++)
      if (read_range(terms, &disjuncts, term_arg(terms, first, side), &constants))
        add_subject(terms, &ranges, &index, &constants, term_arg(terms, first, side));
  }
  map_free(&index);
  vec_free(disjuncts);
  vec_free(constants);
  return ranges;
}

/* The constants of the range that occur in a term, as bits; all of them if the term is large. */
static uint64_t constants_in(const Terms *terms, const Range *range, Term term, uint32_t *size) {
  IdVec stack = {0};
  uint64_t found = 0;
  vec_push(stack, term);
  for (*size = 0; stack.size && *size < TERM_SIZE_LIMIT; ++*size) {
    const Term top = vec_pop(stack);
    for (uint32_t i = 0; i < range->constants.size; i++)
      found |= (uint64_t)(range->constants.data[i] == top) << i;
    ids_append(&stack, term_args(terms, top), term_arity(terms, top));
  }
  const bool complete = !stack.size;
  vec_free(stack);
  return complete ? found : UINT64_MAX;
}

typedef struct Subject {
  Term term;
  uint64_t constants;
  uint32_t size;
} Subject;

/* The subject that uses up the fewest further constants, and among those the smallest. */
static uint32_t cheapest(const Subject *subjects, uint32_t count, uint64_t used) {
  uint32_t best = 0;
  uint64_t best_cost = UINT64_MAX;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t cost =
        map_pair((uint32_t)__builtin_popcountll(subjects[i].constants & ~used), subjects[i].size);
    if (cost < best_cost) {
      best = i;
      best_cost = cost;
    }
  }
  return best;
}

/* The subjects in turn, and the constants in the order in which those mention them. */
typedef struct Numbering {
  IdVec constants;
  IdVec subjects;
  IdVec mentioned; /* by subject: how many constants occur in it or before it */
} Numbering;

static void number_constants(const Range *range, uint64_t which, Numbering *numbering) {
  for (uint32_t i = 0; i < range->constants.size; i++)
    if (which >> i & 1)
      vec_push(numbering->constants, range->constants.data[i]);
}

static Numbering number_range(const Terms *terms, const Range *range) {
  uint32_t count = range->subjects.size;
  Subject *subjects = memory_allocate(count, sizeof(Subject));
  for (uint32_t i = 0; i < count; i++) {
    subjects[i].term = range->subjects.data[i];
    subjects[i].constants = constants_in(terms, range, subjects[i].term, &subjects[i].size);
  }
  Numbering numbering = {0};
  uint64_t used = 0;
  while (count && numbering.subjects.size < SUBJECTS_PER_CONSTANT * range->constants.size) {
    const uint32_t next = cheapest(subjects, count, used);
    const Subject subject = subjects[next];
    subjects[next] = subjects[--count];
    number_constants(range, subject.constants & ~used, &numbering);
    used |= subject.constants;
    vec_push(numbering.subjects, subject.term);
    vec_push(numbering.mentioned, numbering.constants.size);
  }
  number_constants(range, ~used, &numbering);
  free(subjects);
  return numbering;
}

/* The subject is one of the constants up to `last`, unless one of `excuses` subjects is that. */
static Term precedence(Terms *terms, const Numbering *numbering, Term subject, uint32_t last,
                       uint32_t excuses) {
  const Term *constants = numbering->constants.data;
  IdVec cases = {0};
  for (uint32_t i = 0; i <= last; i++)
    vec_push(cases, term_eq(terms, subject, constants[i]));
  for (uint32_t i = 0; i < excuses; i++)
    vec_push(cases, term_eq(terms, numbering->subjects.data[i], constants[last]));
  const Term clause = term_or_all(terms, cases.data, cases.size);
  vec_free(cases);
  return clause;
}

static void restrict_subjects(Terms *terms, const Range *range, IdVec *clauses) {
  Numbering numbering = number_range(terms, range);
  uint32_t literals = 0;
  uint32_t untaken = 0; /* no subject so far is this constant, or a later one */
  for (uint32_t i = 0; i < numbering.subjects.size; i++, untaken++) {
    const uint32_t unmentioned = numbering.mentioned.data[i];
    untaken = MAX(untaken, unmentioned);
    for (uint32_t last = unmentioned; last <= untaken && last + 1 < range->constants.size; last++) {
      if (last < untaken && literals > PRECEDENCE_LITERALS)
        continue;
      const Term subject = numbering.subjects.data[i];
      vec_push(*clauses, precedence(terms, &numbering, subject, last, last < untaken ? i : 0));
      literals += last + i;
    }
  }
  vec_free(numbering.constants);
  vec_free(numbering.subjects);
  vec_free(numbering.mentioned);
}

/* Each range is tested on the formulas with the clauses for earlier ranges. */
void break_symmetries(Terms *terms, Budget *budget, const IdVec *formulas, uint32_t size,
                      IdVec *clauses) {
  int64_t allowance = (int64_t)terms->options->preprocess_symmetry_work * size;
  Ranges ranges = find_ranges(terms, formulas, &allowance);
  IdVec all = {0};
  if (ranges.size)
    ids_append(&all, formulas->data, formulas->size);
  vec_each (range, ranges) {
    if (allowance > 0 && is_invariant(terms, budget, &all, &range->constants, &allowance))
      restrict_subjects(terms, range, &all);
    vec_free(range->constants);
    vec_free(range->subjects);
  }
  if (all.size > formulas->size)
    ids_append(clauses, all.data + formulas->size, all.size - formulas->size);
  vec_free(all);
  vec_free(ranges);
}

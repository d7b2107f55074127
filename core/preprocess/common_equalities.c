/* Equalities that every case of a disjunction implies. From
 *
 *   (x = y and y = z) or (x = w and w = z)
 *
 * follows x = z, an atom that the formula lacks, and without which a chain of such diamonds has
 * only exponential refutations. Each case is abstracted to the partition that its equalities
 * induce.
 */
#include "preprocess/internal.h"

enum { MEMBER_LIMIT = 64, DEPTH_LIMIT = 4, STEP_LIMIT = 512 };

/* A partition of a few terms: those with the same block are equal. */
typedef struct Partition {
  uint32_t size;
  Term members[MEMBER_LIMIT];
  uint32_t blocks[MEMBER_LIMIT];
} Partition;

typedef struct Abstraction {
  const Terms *terms;
  uint32_t steps;
} Abstraction;

static uint32_t add_member(Partition *partition, Term term) {
  const uint32_t place = ids_index(partition->members, partition->size, term);
  if (place == partition->size) {
    partition->members[place] = term;
    partition->blocks[partition->size++] = place;
  }
  return place;
}

/* A full partition ignores further equalities, which only makes it weaker. */
static void equate(Partition *partition, Term a, Term b) {
  if (partition->size + 2 > MEMBER_LIMIT)
    return;
  const uint32_t first = add_member(partition, a);
  const uint32_t second = add_member(partition, b);
  const uint32_t lost = partition->blocks[second];
  for (uint32_t i = 0; i < partition->size; i++)
    if (partition->blocks[i] == lost)
      partition->blocks[i] = partition->blocks[first];
}

static bool are_equated(const Partition *partition, Term a, Term b) {
  const uint32_t first = ids_index(partition->members, partition->size, a);
  const uint32_t second = ids_index(partition->members, partition->size, b);
  return first < partition->size && second < partition->size &&
         partition->blocks[first] == partition->blocks[second];
}

/* Adds to `result` the equalities that hold in both. */
static void add_common(const Partition *a, const Partition *b, Partition *result) {
  for (uint32_t i = 0; i < a->size; i++) {
    for (uint32_t j = 0; j < i; j++) {
      if (a->blocks[i] == a->blocks[j] && are_equated(b, a->members[i], a->members[j])) {
        equate(result, a->members[j], a->members[i]);
        break;
      }
    }
  }
}

static void abstract(Abstraction *abstraction, Term formula, bool holds, uint32_t depth,
                     Partition *result);

static void abstract_cases(Abstraction *abstraction, Term formula, bool holds, uint32_t depth,
                           Partition *result) {
  const TermInfo *info = term_info(abstraction->terms, formula);
  Partition common;
  Partition next;
  Partition both;
  common.size = 0;
  const uint32_t first = info->op == OP_ITE;
  abstract(abstraction, info->args[first], holds, depth + 1, &common);
  for (uint32_t i = first + 1; i < info->arity && common.size; i++) {
    next.size = both.size = 0;
    abstract(abstraction, info->args[i], holds, depth + 1, &next);
    add_common(&common, &next, &both);
    common = both;
  }
  add_common(&common, &common, result);
}

/* Adds to `result` equalities that follow from the formula, or from its negation. */
static void abstract(Abstraction *abstraction, Term formula, bool holds, uint32_t depth,
                     Partition *result) {
  const Terms *terms = abstraction->terms;
  if (term_op(terms, formula) == OP_NOT) {
    formula = term_arg(terms, formula, 0);
    holds = !holds;
  }
  const TermInfo *info = term_info(terms, formula);
  if (info->op == OP_EQ && holds && term_sort(terms, info->args[0]) != SORT_BOOL)
    equate(result, info->args[0], info->args[1]);
  if (depth > DEPTH_LIMIT || ++abstraction->steps > STEP_LIMIT)
    return;
  if (info->op == (holds ? OP_AND : OP_OR))
    for (uint32_t i = 0; i < info->arity && abstraction->steps <= STEP_LIMIT; i++)
      abstract(abstraction, info->args[i], holds, depth + 1, result);
  else if (info->op == OP_AND || info->op == OP_OR || info->op == OP_ITE)
    abstract_cases(abstraction, formula, holds, depth, result);
}

bool learn_common_equalities(Preprocessor *preprocessor, void *state, IdVec *conjuncts) {
  (void)state;
  Terms *terms = preprocessor->terms;
  const uint32_t count = conjuncts->size;
  for (uint32_t i = 0; i < count && !budget_spend(preprocessor->budget, 4); i++) {
    if (term_op(terms, conjuncts->data[i]) == OP_EQ)
      continue;
    Partition implied;
    implied.size = 0;
    abstract(&(Abstraction){terms, 0}, conjuncts->data[i], true, 0, &implied);
    for (uint32_t member = 0; member < implied.size; member++) {
      const uint32_t leader = implied.blocks[member];
      if (leader != member)
        vec_push(*conjuncts, term_eq(terms, implied.members[leader], implied.members[member]));
    }
  }
  return conjuncts->size > count;
}

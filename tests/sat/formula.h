/* Random clauses over few variables, and the set of their models as an oracle. */
#ifndef DECORUM_TESTS_SAT_FORMULA_H
#define DECORUM_TESTS_SAT_FORMULA_H

#include "sat/internal.h"
#include "util/hash.h"

enum { FIRST_VAR = 2, MAX_VARS = 14, MAX_WIDTH = 6, MODEL_WORDS = (1 << MAX_VARS) / 64 };

typedef struct SmallClause {
  Lit lits[MAX_WIDTH];
  uint32_t size;
} SmallClause;

/* Bit i stands for the assignment that gives variable FIRST_VAR + k the k-th bit of i. */
typedef struct Models {
  uint64_t words[MODEL_WORDS];
} Models;

static const SatTuning EAGER_TUNING = {
    .reduce_interval = 2,
    .mode_interval = 3,
    .rephase_interval = 2,
    .stable_restart_interval = 1,
    .inspect_interval = 1,
};

static inline uint32_t pick(uint64_t *seed, uint32_t bound) {
  assert(bound);
  *seed += 0x9e3779b97f4a7c15ULL;
  return hash_word(*seed) % bound;
}

static inline Lit pick_lit(uint64_t *seed, uint32_t vars) {
  return lit_of(FIRST_VAR) + pick(seed, 2 * vars);
}

/* Mostly three or four literals; sometimes fewer, repeated or constant. */
static inline SmallClause pick_clause(uint64_t *seed, uint32_t vars) {
  SmallClause clause = {.size = 3 + pick(seed, 2)};
  if (!pick(seed, 6))
    clause.size = pick(seed, 12) ? 2 + pick(seed, MAX_WIDTH - 1) : 1;
  for (uint32_t i = 0; i < clause.size; i++)
    clause.lits[i] = pick(seed, 100) ? pick_lit(seed, vars) : LIT_TRUE + pick(seed, 2);
  return clause;
}

static inline uint64_t models_of_lit(Lit lit, uint32_t word) {
  static const uint64_t patterns[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                      0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
  uint64_t bits = UINT64_MAX;
  if (lit_var(lit) >= FIRST_VAR) {
    const uint32_t index = lit_var(lit) - FIRST_VAR;
    bits = index < 6 ? patterns[index] : -(uint64_t)(word >> (index - 6) & 1);
  }
  return lit_is_negative(lit) ? ~bits : bits;
}

static inline void models_restrict(Models *models, const Lit *lits, uint32_t size) {
  for (uint32_t word = 0; word < MODEL_WORDS; word++) {
    uint64_t bits = 0;
    for (uint32_t i = 0; models->words[word] && i < size; i++)
      bits |= models_of_lit(lits[i], word);
    models->words[word] &= bits;
  }
}

static inline bool models_allow(const Models *models, const Lit *units, uint32_t count) {
  for (uint32_t word = 0; word < MODEL_WORDS; word++) {
    uint64_t bits = models->words[word];
    for (uint32_t i = 0; bits && i < count; i++)
      bits &= models_of_lit(units[i], word);
    if (bits)
      return true;
  }
  return false;
}

static inline bool is_satisfied(const Sat *sat, const SmallClause *clause) {
  for (uint32_t i = 0; i < clause->size; i++)
    if (sat_value(sat, clause->lits[i]) > 0)
      return true;
  return false;
}

#endif

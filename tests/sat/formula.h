/* Random clauses over a random circuit with few inputs, and truth tables as their oracle. */
#ifndef DECORUM_TESTS_SAT_FORMULA_H
#define DECORUM_TESTS_SAT_FORMULA_H

#include "sat/internal.h"
#include "util/hash.h"

enum { MAX_INPUTS = 12, MAX_WIDTH = 6, TABLE_WORDS = (1 << MAX_INPUTS) / 64 };

typedef struct SmallClause {
  Lit lits[MAX_WIDTH];
  uint32_t size;
} SmallClause;

/* A bit for each assignment of the inputs. */
typedef struct Table {
  uint64_t words[TABLE_WORDS];
} Table;

typedef struct Circuit {
  VEC(Table) tables; /* by variable */
  IdVec signals;     /* the variables that have one */
  Table models;      /* of the clauses so far */
} Circuit;

static inline uint32_t pick(uint64_t *seed, uint32_t bound) {
  assert(bound);
  *seed += 0x9e3779b97f4a7c15ULL;
  return hash_word(*seed) % bound;
}

static inline Lit pick_lit(uint64_t *seed, const Circuit *circuit) {
  return lit_of(circuit->signals.data[pick(seed, circuit->signals.size)]) + pick(seed, 2);
}

/* Mostly three or four literals; sometimes fewer, repeated or constant. */
static inline SmallClause pick_clause(uint64_t *seed, const Circuit *circuit) {
  SmallClause clause = {.size = 3 + pick(seed, 2)};
  if (!pick(seed, 6))
    clause.size = pick(seed, 12) ? 2 + pick(seed, MAX_WIDTH - 1) : 1;
  for (uint32_t i = 0; i < clause.size; i++)
    clause.lits[i] = pick(seed, 100) ? pick_lit(seed, circuit) : LIT_TRUE + pick(seed, 2);
  return clause;
}

static inline uint64_t table_word(const Circuit *circuit, Lit lit, uint32_t word) {
  const uint64_t bits = circuit->tables.data[lit_var(lit)].words[word];
  return lit_is_negative(lit) ? ~bits : bits;
}

static inline uint64_t clause_word(const Circuit *circuit, const SmallClause *clause,
                                   uint32_t word) {
  uint64_t bits = 0;
  for (uint32_t i = 0; i < clause->size; i++)
    bits |= table_word(circuit, clause->lits[i], word);
  return bits;
}

/* Its table starts as false. */
static inline Table *add_signal(Circuit *circuit, Var var) {
  vec_cover(circuit->tables, var + 1);
  vec_push(circuit->signals, var);
  return &circuit->tables.data[var];
}

static inline Circuit circuit_new(Sat *sat, uint32_t inputs) {
  Circuit circuit = {0};
  memset(&circuit.models, 0xff, sizeof circuit.models);
  *add_signal(&circuit, lit_var(LIT_TRUE)) = circuit.models;
  vec_clear(circuit.signals);
  for (uint32_t input = 0; input < inputs; input++) {
    Table *table = add_signal(&circuit, sat_new_var(sat));
    for (uint32_t row = 0; row < 1 << MAX_INPUTS; row++)
      table->words[row / 64] |= (uint64_t)(row >> input & 1) << row % 64;
  }
  return circuit;
}

static inline void circuit_restrict(Circuit *circuit, const SmallClause *clause) {
  for (uint32_t word = 0; word < TABLE_WORDS; word++)
    circuit->models.words[word] &= clause_word(circuit, clause, word);
}

static inline bool circuit_allows(const Circuit *circuit, const Lit *units, uint32_t count) {
  for (uint32_t word = 0; word < TABLE_WORDS; word++) {
    uint64_t bits = circuit->models.words[word];
    for (uint32_t i = 0; bits && i < count; i++)
      bits &= table_word(circuit, units[i], word);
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

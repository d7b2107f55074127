/* The one route by which anything outside the SAT engine adds to a search.
 *
 * Every clause, conflict, propagation, lemma and merge is an Inference, and goes through `infer`.
 * Its rule names the reasoning, and says how long a clause of it lasts. The statistics, the trace
 * and the cache all read from here.
 */
#ifndef DECORUM_INFER_INFER_H
#define DECORUM_INFER_INFER_H

#include "sat/sat.h"
#include "term/describe.h"

typedef enum Rule {
#define RULE(id, name, module, lifetime) RULE_##id,
#include "catalog/catalog.def"
  RULE_COUNT,
} Rule;

typedef enum Lifetime {
  /* A cache may give these two to other queries, each in its own layer. So they are valid in the
   * theories alone, or constrain only their own witnesses, and leave out no literal for being true
   * in this search. */
  LIFETIME_WITNESS,
  LIFETIME_ARRANGEMENT,
  LIFETIME_SEARCH,     /* a theory's lemma, which stays for as long as the engine */
  LIFETIME_DEFINITION, /* as long, but it only encodes a formula or gives a variable its meaning */
  LIFETIME_REDUNDANT,  /* the engine may forget it */
  LIFETIME_BRANCH,     /* no clause: it goes with the assignments that it follows from */
} Lifetime;

enum { CACHED_LIFETIMES = LIFETIME_ARRANGEMENT + 1 };

typedef struct RuleInfo {
  const char *name;
  Module module;
  Lifetime lifetime;
} RuleInfo;

extern const RuleInfo rule_table[RULE_COUNT];

typedef enum InferenceKind {
  INFER_CLAUSE,      /* literals; see sat_add_clause */
  INFER_CONFLICT,    /* true literals that cannot all hold; see sat_conflict */
  INFER_PROPAGATION, /* one unassigned literal, and the tag for its explanation; see sat_imply */
  INFER_LEMMA,       /* one formula in normal form, which the combiner turns into clauses later */
  INFER_MERGE,       /* two terms that the e-graph is about to merge, and can explain */
} InferenceKind;

typedef struct Inference {
  InferenceKind kind;
  Rule rule;
  const uint32_t *items;
  uint32_t count;
  uint32_t tag;
  /* What a checker needs to repeat the step without search, such as the terms of an instance. */
  const Term *hints;
  uint32_t hint_count;
  bool keeps_optional; /* nothing counts on the clause being satisfied; see `requires_literals` */
} Inference;

/* Starts as {.sat = sat, .terms = terms}, and borrows both. */
typedef struct Inferences {
  Sat *sat;
  const Terms *terms;
  uint64_t counts[RULE_COUNT];
  IdVec lemmas; /* not yet clauses */
  Map known_lemmas;
  bool
      requires_literals; /* no literal of a theory's clause may be optional; see sat_set_optional */
  bool keeps_clauses;
  IdVec kept[CACHED_LIFETIMES]; /* the size of each clause, and then its literals */
} Inferences;

void inferences_release(Inferences *inferences);

/* False for a lemma that is true or was added before, which does not count. */
bool infer(Inferences *inferences, const Inference *inference);

/* Says in the trace which formula a literal stands for. */
void infer_name_literal(const Inferences *inferences, Lit lit, Term formula);

static inline void infer_clause(Inferences *inferences, Rule rule, const Lit *lits,
                                uint32_t count) {
  infer(inferences, &(Inference){INFER_CLAUSE, rule, lits, .count = count});
}

static inline void infer_conflict(Inferences *inferences, Rule rule, const Lit *reasons,
                                  uint32_t count) {
  infer(inferences, &(Inference){INFER_CONFLICT, rule, reasons, .count = count});
}

static inline void infer_propagation(Inferences *inferences, Rule rule, Lit lit, uint32_t tag) {
  infer(inferences, &(Inference){INFER_PROPAGATION, rule, &lit, 1, .tag = tag});
}

#endif

/* Between a combiner's literals and the signed terms that a cache stores. */
#include "combine/internal.h"
#include "solver/reuse/reuse.h"

void combiner_keep_lemmas(Combiner *combiner) {
  combiner->inferences.keeps_clauses = true;
}

void combiner_write_guide(const Combiner *combiner, IdVec *words) {
  vec_each (id, combiner->active)
    if (combiner->theories[*id].solver->write_guide)
      combiner->theories[*id].solver->write_guide(combiner->theories[*id].state, words);
}

/* By variable: the signed term of its positive literal. */
static IdVec meanings_of_variables(const Combiner *combiner) {
  IdVec meanings = {0};
  for (Term term = TERM_TRUE; term < combiner->literals.size; term++) {
    const Lit lit = combiner->literals.data[term];
    if (lit && !ids_get(&meanings, lit_var(lit)))
      ids_set(&meanings, lit_var(lit), term << 1 | lit_is_negative(lit));
  }
  for (Var var = lit_var(LIT_TRUE) + 1; var < sat_var_count(combiner->sat); var++) {
    const Node node = ids_get(&combiner->egraph->node_of_var, var);
    if (node && term_sort(combiner->terms, node_term(combiner->egraph, node)) == SORT_BOOL)
      ids_set(&meanings, var, node_term(combiner->egraph, node) << 1);
  }
  return meanings;
}

static void translate(const IdVec *meanings, const IdVec *of_literals, IdVec *clauses) {
  for (uint32_t at = 0; at < of_literals->size; at += 1 + of_literals->data[at]) {
    const uint32_t start = clauses->size;
    vec_push(*clauses, of_literals->data[at]);
    for (uint32_t i = 1; i <= of_literals->data[at] && clauses->size > start; i++) {
      const Lit lit = of_literals->data[at + i];
      const uint32_t meaning = ids_get(meanings, lit_var(lit));
      vec_push(*clauses, meaning ^ lit_is_negative(lit));
      if (!meaning)
        clauses->size = start;
    }
  }
}

typedef struct Ranked {
  double activity;
  Var var;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
  const Ranked *a = left;
  const Ranked *b = right;
  if (a->activity != b->activity)
    return a->activity > b->activity ? -1 : 1;
  return a->var < b->var ? -1 : 1;
}

static void list_phases(const Sat *sat, const IdVec *meanings, IdVec *phases) {
  VEC(Ranked) ranked = {0};
  for (Var var = lit_var(LIT_TRUE) + 1; var < meanings->size; var++)
    if (meanings->data[var])
      vec_push(ranked, (Ranked){sat_activity(sat, var), var});
  vec_sort(ranked, compare_ranked);
  vec_each (item, ranked)
    vec_push(*phases, meanings->data[item->var] ^ !sat_phase(sat, lit_of(item->var)));
  vec_free(ranked);
}

CachedLemmas combiner_export_lemmas(const Combiner *combiner, SatResult result) {
  CachedLemmas lemmas = {0};
  IdVec meanings = meanings_of_variables(combiner);
  IdVec learned = {0};
  if (result == SAT_UNSATISFIABLE) {
    const IdVec *failed = sat_failed_assumptions(combiner->sat);
    vec_push(learned, failed->size);
    vec_each (lit, *failed)
      vec_push(learned, lit_not(*lit));
  }
  if (learned.size != 1)
    sat_learned_clauses(combiner->sat, &learned);
  for (ClauseKind kind = 0; kind < CLAUSES_LEARNED; kind++)
    translate(&meanings, &combiner->inferences.kept[kind], &lemmas.clauses[kind]);
  translate(&meanings, &learned, &lemmas.clauses[CLAUSES_LEARNED]);
  list_phases(combiner->sat, &meanings, &lemmas.phases);
  vec_free(learned);
  vec_free(meanings);
  return lemmas;
}

/* An equality that the formulas lack was made for the e-graph, and goes there again. */
static Lit adopt_literal(Combiner *combiner, uint32_t signed_term) {
  const Terms *terms = combiner->terms;
  const Term term = signed_term >> 1;
  if (!registered_literal(combiner, term) && term_op(terms, term) == OP_EQ &&
      term_sort(terms, term_arg(terms, term, 0)) != SORT_BOOL)
    combiner_node(combiner, term);
  const Node node = egraph_node(combiner->egraph, term);
  const Lit lit = node ? node_info(combiner->egraph, node)->lit : NO_LIT;
  return (lit ? lit : combiner_literal(combiner, term)) ^ (signed_term & 1);
}

void combiner_adopt_clause(Combiner *combiner, ClauseKind kind, const uint32_t *signed_terms,
                           uint32_t count) {
  static const Rule rules[] = {RULE_CACHE_WITNESS, RULE_CACHE_ARRANGEMENT, RULE_CACHE_LEARNED};
  IdVec lits = {0};
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t member = signed_terms[i];
    const Lit lit = kind == CLAUSES_LEARNED ? adopt_literal(combiner, member)
                                            : own_literal(combiner, member >> 1) ^ (member & 1);
    vec_push(lits, lit);
  }
  if (!combiner->broken)
    add_clause(combiner, rules[kind], lits.data, count);
  vec_free(lits);
}

void combiner_adopt_phase(Combiner *combiner, uint32_t signed_term, double activity, bool firm) {
  const Lit lit = adopt_literal(combiner, signed_term);
  sat_save_phase(combiner->sat, lit);
  if (firm)
    sat_set_phase(combiner->sat, lit);
  sat_raise_activity(combiner->sat, lit_var(lit), activity);
}

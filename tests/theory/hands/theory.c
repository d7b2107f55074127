/* Rock, paper, scissors: a whole theory, to show that one folder and one line are enough.
 * CMakeLists.txt adds that line to a copy of theory/theories.def. */
#include "combine/candidate.h"
#include "model/semantics.h"
#include "term/signature_rules.h"

enum { HANDS = 3 };

static Sort hand_sort(Terms *terms) {
  return sort_make(terms, KIND_HAND, 0, NO_SORT);
}

/* Each beats the one before it. */
static Term hand(Terms *terms, uint64_t number) {
  return term_make(terms, (Op)(OP_ROCK + number % HANDS), hand_sort(terms), 0, 0, NULL);
}

/* The language. */

static Term check_hand(SortCheck *call) {
  return call_make(call, hand_sort(call->terms), 0);
}

static Term check_beats(SortCheck *call) {
  return call_expect_all(call, hand_sort(call->terms)) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

static const Signature signatures[] = {
    {"rock", OP_ROCK, 0, 0, 0, check_hand},
    {"paper", OP_PAPER, 0, 0, 0, check_hand},
    {"scissors", OP_SCISSORS, 0, 0, 0, check_hand},
    {"beats", OP_BEATS, 0, 2, 2, check_beats},
    {0},
};

static Term rewrite_hands(Terms *terms, Application a) {
  if (terms->options->hands_draw && a.op == OP_BEATS && a.args[0] == a.args[1])
    return rewritten(terms, REWRITE_HANDS_DRAW, TERM_FALSE);
  return rewrite_keep(terms, a);
}

/* The meaning. */

static uint64_t count_hands(Domains *domains, Sort sort) {
  (void)domains;
  (void)sort;
  return HANDS;
}

static Term hand_value(Domains *domains, Sort sort, uint64_t number) {
  (void)sort;
  return hand(domains->terms, number);
}

static Term evaluate(Model *model, Application a) {
  const Op winner = term_op(model->terms, a.args[0]);
  const Op loser = term_op(model->terms, a.args[1]);
  return term_bool((winner + HANDS - loser) % HANDS == 1);
}

/* The solver, whose only state is the combiner. */

static void *create(Combiner *combiner) {
  return combiner;
}

static void destroy(void *theory) {
  (void)theory;
}

static void register_node(void *theory, Node node) {
  Terms *terms = combiner_terms(theory);
  const Term term = node_term(combiner_egraph(theory), node);
  const bool beats = term_op(terms, term) == OP_BEATS;
  Term cases[HANDS];
  for (uint32_t i = 0; i < HANDS; i++) {
    cases[i] = term_eq(terms, beats ? term_arg(terms, term, 1) : term, hand(terms, i));
    if (beats)
      cases[i] =
          term_and(terms, cases[i], term_eq(terms, term_arg(terms, term, 0), hand(terms, i + 1)));
  }
  const Term any = term_or_all(terms, cases, HANDS);
  if (beats)
    add_lemma(theory, RULE_HANDS_BEATS, term_eq(terms, term, any));
  else
    add_lemma(theory, RULE_HANDS_CASES, any);
}

static void assign_values(void *theory, Sort sort) {
  const Egraph *egraph = combiner_egraph(theory);
  vec_each (node, *combiner_sort_nodes(theory, sort))
    candidate_set(theory, *node, node_term(egraph, node_label(egraph, *node)));
}

const SortClass hand_sorts = {.name = "Hand",
                              .phrase = "a hand",
                              .theory = THEORY_HANDS,
                              .size = count_hands,
                              .value = hand_value};

const Theory hands_theory = {
    .name = "hands",
    .flags = THEORY_IS_TOTAL,
    .signatures = signatures,
    .rewrite = rewrite_hands,
    .semantics = &(const Semantics){.evaluate = evaluate},
    .solver = &(const TheorySolver){create, destroy, .register_node = register_node,
                                    .assign_values = assign_values},
};

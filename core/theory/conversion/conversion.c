#include "theory/conversion/conversion.h"

#include "combine/candidate.h"
#include "combine/relevancy.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"
#include "theory/arith/rewrite.h"

/* How often a term is corrected by its values before it is spelled out. */
enum { CORRECTIONS = 4 };

typedef struct Natural {
  Node node; /* a ubv_to_int */
  uint32_t corrections;
} Natural;

typedef struct ConversionTheory {
  Combiner *combiner;
  Terms *terms;
  VEC(Natural) naturals;
} ConversionTheory;

static void *create(Combiner *combiner) {
  ConversionTheory *conversions = NEW(ConversionTheory);
  conversions->combiner = combiner;
  conversions->terms = combiner_terms(combiner);
  return conversions;
}

static void destroy(void *theory) {
  ConversionTheory *conversions = theory;
  vec_free(conversions->naturals);
  free(conversions);
}

static Term to_integer(Terms *terms, Term word) {
  return rewrite(terms, (Application){OP_BV_TO_INT, SORT_INT, 0, 1, &word});
}

static Term to_word(Terms *terms, Term number, Sort sort) {
  return rewrite(terms,
                 (Application){OP_INT_TO_BV, sort, sort_info(terms, sort)->width, 1, &number});
}

static Term at_most(Terms *terms, Term a, Term b) {
  return rewrite(terms, (Application){OP_BV_ULE, SORT_BOOL, 0, 2, (Term[]){a, b}});
}

static void register_node(void *theory, Node node) {
  ConversionTheory *conversions = theory;
  Combiner *combiner = conversions->combiner;
  Terms *terms = conversions->terms;
  const Term term = node_term(combiner_egraph(combiner), node);
  const Term operand = term_arg(terms, term, 0);
  if (term_op(terms, term) == OP_INT_TO_BV) {
    const Term args[] = {operand, term_power_of_two(terms, term_width(terms, term))};
    const Term remainder = rewrite(terms, (Application){OP_MOD, SORT_INT, 0, 2, args});
    add_defining_lemma(combiner, RULE_CONVERSION_INVERSE, term,
                       term_eq(terms, to_integer(terms, term), remainder));
    return;
  }
  vec_push(conversions->naturals, (Natural){.node = node});
  add_lemma(combiner, RULE_CONVERSION_RANGE,
            term_le(terms, term_integer(terms, SORT_INT, 0), term));
  add_lemma(combiner, RULE_CONVERSION_RANGE,
            term_lt(terms, term, term_power_of_two(terms, term_width(terms, operand))));
}

/* The word and the number lie on the same side of a value, or are both at it. */
static bool relate_at(ConversionTheory *conversions, Term natural, Term value) {
  Terms *terms = conversions->terms;
  const Term word = term_arg(terms, natural, 0);
  const Term number = to_integer(terms, value);
  const Term below = term_eq(terms, at_most(terms, word, value), term_le(terms, natural, number));
  const Term above = term_eq(terms, at_most(terms, value, word), term_le(terms, number, natural));
  return add_lemma(conversions->combiner, RULE_CONVERSION_VALUE, term_and(terms, below, above));
}

/* Two words that the candidate orders otherwise than their numbers. Sums over bits show that only
 * by a long search. */
static void relate_pairs(ConversionTheory *conversions, Node node) {
  Combiner *combiner = conversions->combiner;
  Terms *terms = conversions->terms;
  const Egraph *egraph = combiner_egraph(combiner);
  budget_spend(combiner_budget(combiner), conversions->naturals.size);
  vec_each (other, conversions->naturals) {
    const Node numbers[] = {node, other->node};
    const Node words[] = {node_arg(egraph, node, 0), node_arg(egraph, other->node, 0)};
    if (node_sort(egraph, words[0]) != node_sort(egraph, words[1]) ||
        !node_is_relevant(combiner, other->node))
      continue;
    for (int i = 0; i < 2; i++) {
      if (at_most(terms, candidate_key(combiner, words[i]), candidate_key(combiner, words[!i])) ==
          term_le(terms, candidate_key(combiner, numbers[i]), candidate_key(combiner, numbers[!i])))
        continue;
      const Term lemma =
          term_eq(terms, at_most(terms, node_term(egraph, words[i]), node_term(egraph, words[!i])),
                  term_le(terms, node_term(egraph, numbers[i]), node_term(egraph, numbers[!i])));
      if (add_lemma(combiner, RULE_CONVERSION_VALUE, lemma))
        return;
    }
  }
}

static void spell_out_bits(ConversionTheory *conversions, Term natural) {
  Terms *terms = conversions->terms;
  const Term word = term_arg(terms, natural, 0);
  const Term zero = term_integer(terms, SORT_INT, 0);
  const Term one = term_integer(terms, SORT_INT, 1);
  IdVec summands = {0};
  for (uint32_t i = 0; i < term_width(terms, word); i++) {
    if (budget_spend(combiner_budget(conversions->combiner), 16 + i / 8))
      break;
    const Term bit = rewrite(terms, (Application){OP_EXTRACT, sort_bitvec(terms, 1), i, 1, &word});
    const Term set = term_eq(terms, bit, term_bitvec_from_uint(terms, 1, 1));
    vec_push(summands,
             term_mul(terms, term_power_of_two(terms, i), term_ite(terms, set, one, zero)));
  }
  if (summands.size == term_width(terms, word)) {
    const Term sum =
        rewrite(terms, (Application){OP_ADD, SORT_INT, 0, summands.size, summands.data});
    add_lemma(conversions->combiner, RULE_CONVERSION_BITS, term_eq(terms, natural, sum));
  }
  vec_free(summands);
}

static void final_check(void *theory) {
  ConversionTheory *conversions = theory;
  Combiner *combiner = conversions->combiner;
  Terms *terms = conversions->terms;
  const Egraph *egraph = combiner_egraph(combiner);
  vec_each (natural, conversions->naturals) {
    const Term term = node_term(egraph, natural->node);
    const Term word = candidate_key(combiner, node_arg(egraph, natural->node, 0));
    const Term number = candidate_key(combiner, natural->node);
    if (!node_is_relevant(combiner, natural->node) || to_integer(terms, word) == number)
      continue;
    relate_pairs(conversions, natural->node);
    if (natural->corrections++ >= CORRECTIONS || !relate_at(conversions, term, word))
      spell_out_bits(conversions, term);
    else
      relate_at(conversions, term, to_word(terms, number, term_sort(terms, word)));
  }
}

const TheorySolver conversion_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .final_check = final_check,
};

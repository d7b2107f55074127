/* The theory's table of functions. */
#include "theory/bitvec/internal.h"

static void *create(Combiner *combiner) {
  BitvecTheory *bitvec = NEW(BitvecTheory);
  bitvec->combiner = combiner;
  bitvec->terms = combiner_terms(combiner);
  bitvec->gates = combiner_gates(combiner);
  vec_cover(bitvec->bits, 1);
  return bitvec;
}

static void destroy(void *theory) {
  BitvecTheory *bitvec = theory;
  vec_free(bitvec->bits);
  vec_free(bitvec->word_of);
  vec_free(bitvec->ranges);
  vec_free(bitvec->range_of);
  vec_free(bitvec->operations);
  vec_free(bitvec->abstractions);
  vec_free(bitvec->shared);
  vec_free(bitvec->values);
  vec_free(bitvec->anchors);
  vec_free(bitvec->deferred);
  vec_free(bitvec->placeholder);
  free(bitvec);
}

static Lit register_atom(void *theory, Term atom) {
  BitvecTheory *bitvec = theory;
  if (should_defer(bitvec, atom))
    return defer_equality(bitvec, atom);
  const Signal signal = blast_atom(bitvec, atom);
  const Lit lit = signal ? gate_encode(bitvec->gates, signal) : NO_LIT;
  return lit ? lit : LIT_TRUE;
}

static void register_node(void *theory, Node node) {
  BitvecTheory *bitvec = theory;
  const Term term = node_term(combiner_egraph(bitvec->combiner), node);
  if (sort_kind(bitvec->terms, term_sort(bitvec->terms, term)) != KIND_BITVEC)
    return;
  vec_push(bitvec->shared, node);
  if (!is_bitvec_leaf(bitvec->terms, term) && !term_is_value(bitvec->terms, term))
    blast_term(bitvec, term);
}

static void final_check(void *theory) {
  BitvecTheory *bitvec = theory;
  gates_forget_values(bitvec->gates);
  if (!refine_abstractions(bitvec))
    arrange_shared_terms(bitvec);
}

static Term value(void *theory, Term term) {
  BitvecTheory *bitvec = theory;
  if (term_is_value(bitvec->terms, term))
    return term;
  const Term known = ids_get(&bitvec->values, egraph_node(combiner_egraph(bitvec->combiner), term));
  if (known)
    return known;
  const uint32_t width = term_width(bitvec->terms, term);
  const bool has_bits =
      is_bitvec_leaf(bitvec->terms, term) ? is_blasted(bitvec, term) : blast_term(bitvec, term);
  return has_bits ? word_value(bitvec, position_of(bitvec, term), width)
                  : term_bitvec_from_uint(bitvec->terms, width, 0);
}

const TheorySolver bitvec_solver = {
    .create = create,
    .destroy = destroy,
    .register_atom = register_atom,
    .register_node = register_node,
    .final_check = final_check,
    .value = value,
};

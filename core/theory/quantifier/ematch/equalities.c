/* Tells arithmetic at once when the e-graph has merged two of its terms.
 *
 * Otherwise it hears of that at a final check, and a search that instantiates as it goes may make
 * thousands of instances on a branch that arithmetic could have closed. Each class has one
 * *speaker* among the terms that arithmetic computes with, and an atom equates it with each
 * newcomer.
 */
#include "theory/quantifier/ematch/internal.h"

void equate_speakers(Ematcher *ematcher, Node a, Node b) {
  if (a && b && a != b)
    combiner_equality(ematcher->combiner, a, b);
}

static void enlist(Ematcher *ematcher, Term term) {
  const Node node = egraph_node(ematcher->egraph, term);
  if (!node || !ids_get(&ematcher->computed, term) || node_state(ematcher, node)->enlisted)
    return;
  node_state(ematcher, node)->enlisted = true;
  push_undo(ematcher, (IndexUndo){.kind = UNDO_ENLISTMENT, .id = node});
  Class *class = class_of(ematcher, node);
  if (class->speaker) {
    equate_speakers(ematcher, node, class->speaker);
    return;
  }
  push_undo(ematcher, (IndexUndo){UNDO_CLASS, node_root(ematcher->egraph, node), *class});
  class->speaker = node;
}

void enlist_numbers(Ematcher *ematcher, Term term) {
  const Terms *terms = ematcher->terms;
  const TermInfo info = *term_info(terms, term);
  const bool computes =
      op_theory((Op)info.op) == THEORY_ARITH || (info.op == OP_ITE && sort_is_numeric(info.sort));
  if (!terms->options->quantifier_eager_equalities || op_has((Op)info.op, TRAIT_BINDER))
    return;
  for (uint32_t i = 0; i <= info.arity; i++) {
    const Term part = i < info.arity ? info.args[i] : term;
    if (!sort_is_numeric(term_sort(terms, part)))
      continue;
    if (computes)
      ids_set(&ematcher->computed, part, true);
    enlist(ematcher, part);
  }
}

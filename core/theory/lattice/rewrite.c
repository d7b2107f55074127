/* The laws that one application shows. */
#include "theory/lattice/lattice.h"

static bool applies_to(const Terms *terms, Term term, Op op, Term operand) {
  return term_op(terms, term) == op &&
         (term_arg(terms, term, 0) == operand || term_arg(terms, term, 1) == operand);
}

/* Whether joining, or meeting, `kept` with `other` plainly leaves it as it is. */
static bool absorbs(const Terms *terms, Op op, Term kept, Term other) {
  const bool join = op == OP_JOIN;
  return kept == other || term_op(terms, kept) == (join ? OP_TOP : OP_BOTTOM) ||
         term_op(terms, other) == (join ? OP_BOTTOM : OP_TOP) ||
         applies_to(terms, kept, op, other) ||
         applies_to(terms, other, join ? OP_MEET : OP_JOIN, kept);
}

Term rewrite_lattice(Terms *terms, Application a) {
  if (!a.arity)
    return rewrite_keep(terms, a);
  const Term args[] = {MIN(a.args[0], a.args[1]), MAX(a.args[0], a.args[1])};
  for (int side = 0; side < 2; side++)
    if (absorbs(terms, a.op, args[side], args[!side]))
      return rewritten(terms, REWRITE_LATTICE_ABSORPTION, args[side]);
  return term_make(terms, a.op, a.sort, 0, 2, args);
}

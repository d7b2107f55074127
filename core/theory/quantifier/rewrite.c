/* Quantifiers become OP_FORALL, and keep their variables: a model's witnesses are filed under them.
 */
#include "term/rewrite.h"
#include "theory/quantifier/binder.h"
#include "theory/quantifier/quantifier.h"

/* Longer prefixes stay nested, so that a deep one is not quadratic. */
enum { PREFIX_LIMIT = 64 };

static bool is_among(const Terms *terms, const IdVec *sorted, Term atom) {
  for (uint32_t i = 0; i < term_arity(terms, atom); i++)
    if (!ids_contain(sorted->data, sorted->size, term_arg(terms, atom, i)))
      return false;
  return true;
}

/* Whether the body says just that some two of the variables are equal. */
static bool says_two_are_equal(Terms *terms, const IdVec *variables, Term body) {
  const uint64_t pairs = (uint64_t)variables->size * (variables->size - 1) / 2;
  Disjuncts clause = {0};
  clause_of(terms, body, false, (uint32_t)MIN(4 * pairs + 4, UINT32_MAX), &clause);
  bool says = clause.size == pairs;
  vec_each (disjunct, clause)
    says = says && !disjunct->negated && term_op(terms, disjunct->atom) == OP_EQ &&
           is_among(terms, variables, disjunct->atom);
  if (clause.size == 1 && clause.data[0].negated) {
    const Term atom = clause.data[0].atom;
    says = term_op(terms, atom) == OP_DISTINCT && term_arity(terms, atom) == variables->size &&
           is_among(terms, variables, atom);
  }
  vec_free(clause);
  return says;
}

static Term annotate(Terms *terms, Term body, Term like) {
  IdVec parts = {0};
  ids_append(&parts, term_args(terms, like), term_arity(terms, like));
  parts.data[0] = body;
  const Term result = term_remake(terms, like, parts.data);
  vec_free(parts);
  return result;
}

static Term universal(Terms *terms, const Term *variables, uint32_t count, Term body,
                      Term annotation) {
  if (!term_is_open(terms, body))
    return rewritten(terms, REWRITE_QUANTIFIER_UNUSED, body);
  IdVec args = {0};
  ids_append(&args, variables, count);
  if (term_op(terms, body) == OP_FORALL && term_arity(terms, body) <= PREFIX_LIMIT && !annotation &&
      !binder_annotation(terms, body)) {
    ids_append(&args, term_args(terms, body), binder_variable_count(terms, body));
    body = binder_body(terms, body);
  }
  args.size = ids_sort_unique(args.data, args.size);
  const Sort sort = term_sort(terms, args.data[0]);
  Term result = NO_TERM;
  if (sort_kind(terms, sort) == KIND_DECLARED && terms->options->quantifier_mbqi &&
      says_two_are_equal(terms, &args, body)) {
    result =
        rewritten(terms, REWRITE_QUANTIFIER_CARDINALITY, term_at_most(terms, sort, args.size - 1));
  } else {
    const Term last = annotation ? annotate(terms, body, annotation) : body;
    vec_push(args, last);
    result = term_make(terms, OP_FORALL, SORT_BOOL, 0, args.size, args.data);
  }
  vec_free(args);
  return result;
}

Term rewrite_quantifier(Terms *terms, Application a) {
  if (!op_has(a.op, TRAIT_BINDER))
    return rewrite_keep(terms, a);
  const Term last = a.args[a.arity - 1];
  const Term annotation = term_op(terms, last) == OP_ANNOTATED ? last : NO_TERM;
  const Term body = annotation ? term_arg(terms, last, 0) : last;
  if (a.op == OP_FORALL)
    return universal(terms, a.args, a.arity - 1, body, annotation);
  return term_not(terms, universal(terms, a.args, a.arity - 1, term_not(terms, body), annotation));
}

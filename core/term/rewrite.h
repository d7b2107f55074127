/* Constructors that simplify. Given arguments in normal form, each returns an equivalent term in
 * normal form, after work that does not depend on the depth of the arguments.
 *
 * In normal form there is no OP_CALL, OP_EXISTS or OP_XOR; an equality has its smaller id first,
 * and OP_DISTINCT has many arguments and is not over Bool. Each theory's rewriter adds its own.
 */
#ifndef DECORUM_TERM_REWRITE_H
#define DECORUM_TERM_REWRITE_H

#include "term/describe.h"

typedef enum Rewrite {
#define REWRITE(id, name) REWRITE_##id,
#include "catalog/catalog.def"
  REWRITE_COUNT,
} Rewrite;

extern const char *const rewrite_names[REWRITE_COUNT];

/* A rewriter returns what it has simplified through this, which names the rule. NO_TERM passes. */
static inline Term rewritten(const Terms *terms, Rewrite rule, Term result) {
  if (is_traced(terms->options, MODULE_REWRITE) && result)
    trace_term(terms, MODULE_REWRITE, rewrite_names[rule], result);
  return result;
}

Term rewrite(Terms *terms, Application application);

/* The operator of `like`, over other arguments of the same sorts. */
Term rewrite_like(Terms *terms, Term like, const Term *args);

/* Where a rewriter finds nothing to simplify. */
static inline Term rewrite_keep(Terms *terms, Application a) {
  return term_make(terms, a.op, a.sort, a.payload, a.arity, a.args);
}

Term term_not(Terms *terms, Term a);
Term term_and(Terms *terms, Term a, Term b);
Term term_or(Terms *terms, Term a, Term b);
Term term_implies(Terms *terms, Term a, Term b);
Term term_and_all(Terms *terms, const Term *args, uint32_t count);
Term term_or_all(Terms *terms, const Term *args, uint32_t count);
Term term_ite(Terms *terms, Term condition, Term then, Term otherwise);
Term term_eq(Terms *terms, Term a, Term b);
Term term_distinct(Terms *terms, const Term *args, uint32_t count);

/* The equality of exactly these two terms. */
Term term_plain_eq(Terms *terms, Term a, Term b);

/* For term_eq and term_ite; see the same fields of a Theory. */
Term rewrite_boolean_eq(Terms *terms, Term a, Term b);
Term rewrite_boolean_ite(Terms *terms, Term condition, Term then, Term otherwise);

Term term_construct(Terms *terms, Symbol constructor, const Term *fields);
Term term_field(Terms *terms, Symbol selector, Term value);
Term term_is(Terms *terms, Symbol constructor, Term value);

#endif

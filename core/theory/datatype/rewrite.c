/* Equalities and `ite` terms over records go field by field, which recurses only as deep as
 * their sorts are nested. Other datatypes lose just the selectors and testers on constructors. */
#include "theory/datatype/datatype.h"

static bool is_constructed(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_CONSTRUCT;
}

Term term_construct(Terms *terms, Symbol constructor, const Term *fields) {
  return term_apply(terms, constructor, fields);
}

Term term_field(Terms *terms, Symbol selector, Term value) {
  const SymbolInfo *info = symbol_info(terms, selector);
  if (is_constructed(terms, value) && term_payload(terms, value) == info->constructor)
    return rewritten(terms, REWRITE_DATATYPE_SELECTOR, term_arg(terms, value, info->position));
  return term_apply(terms, selector, &value);
}

Term term_is(Terms *terms, Symbol constructor, Term value) {
  if (is_constructed(terms, value))
    return rewritten(terms, REWRITE_DATATYPE_TESTER,
                     term_bool(term_payload(terms, value) == constructor));
  if (sort_info(terms, term_sort(terms, value))->constructors.size == 1)
    return rewritten(terms, REWRITE_DATATYPE_TESTER, TERM_TRUE);
  if (!symbol_info(terms, constructor)->arity)
    return rewritten(terms, REWRITE_DATATYPE_TESTER,
                     term_eq(terms, value, term_construct(terms, constructor, NULL)));
  return term_make(terms, OP_IS, SORT_BOOL, constructor, 1, &value);
}

Term rewrite_datatype(Terms *terms, Application a) {
  if (a.op == OP_FIELD)
    return term_field(terms, a.payload, a.args[0]);
  if (a.op == OP_IS)
    return term_is(terms, a.payload, a.args[0]);
  return rewrite_keep(terms, a);
}

static bool are_open_records(Terms *terms, Term a, Term b) {
  return is_constructed(terms, a) && is_constructed(terms, b) &&
         sort_is_record(terms, term_sort(terms, a));
}

Term rewrite_datatype_eq(Terms *terms, Term a, Term b) {
  if (is_constructed(terms, a) && is_constructed(terms, b) &&
      term_payload(terms, a) != term_payload(terms, b))
    return rewritten(terms, REWRITE_DATATYPE_CLASH, TERM_FALSE);
  if (!are_open_records(terms, a, b))
    return term_plain_eq(terms, a, b);
  const uint32_t arity = term_arity(terms, a);
  Term *equalities = memory_allocate(arity, sizeof(Term));
  for (uint32_t i = 0; i < arity; i++)
    equalities[i] = term_eq(terms, term_arg(terms, a, i), term_arg(terms, b, i));
  const Term result = term_and_all(terms, equalities, arity);
  free(equalities);
  return rewritten(terms, REWRITE_DATATYPE_RECORD_EQUAL, result);
}

Term rewrite_datatype_ite(Terms *terms, Term condition, Term then, Term otherwise) {
  if (!are_open_records(terms, then, otherwise))
    return NO_TERM;
  const uint32_t arity = term_arity(terms, then);
  Term *fields = memory_allocate(arity, sizeof(Term));
  for (uint32_t i = 0; i < arity; i++)
    fields[i] = term_ite(terms, condition, term_arg(terms, then, i), term_arg(terms, otherwise, i));
  const Term result = term_remake(terms, then, fields);
  free(fields);
  return rewritten(terms, REWRITE_DATATYPE_RECORD_ITE, result);
}

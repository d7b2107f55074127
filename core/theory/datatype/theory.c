/* The descriptor of datatypes. Scripts declare their language. */
#include "theory/datatype/datatype.h"
#include "theory/datatype/evaluate.h"

/* A selector may be on another constructor. */
static uint64_t open_key(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  const bool open = info->op == OP_FIELD &&
                    sort_info(terms, term_sort(terms, info->args[0]))->constructors.size > 1;
  return open ? map_pair(OP_FIELD, info->payload) : 0;
}

const SortClass datatype_sorts = {.phrase = "a datatype",
                                  .theory = THEORY_DATATYPE,
                                  .size = datatype_size,
                                  .value = datatype_value};

const Theory datatype_theory = {
    .name = "datatype",
    .rewrite = rewrite_datatype,
    .rewrite_equal = rewrite_datatype_eq,
    .rewrite_ite = rewrite_datatype_ite,
    .semantics = &datatype_semantics,
    .solver = &datatype_solver,
    .open_key = open_key,
};

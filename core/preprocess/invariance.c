#include "preprocess/invariance.h"

typedef struct Renaming {
  Terms *terms;
  Budget *budget;
  int64_t *allowance;
  IdVec images; /* by term: its canonical form after the renaming */
  IdVec stack;
  IdVec args;
} Renaming;

void flatten_junction(const Terms *terms, Term junction, int64_t *allowance, IdVec *leaves) {
  const Op op = term_op(terms, junction);
  uint32_t next = leaves->size;
  vec_push(*leaves, junction);
  while (next < leaves->size && --*allowance > 0) {
    const Term term = leaves->data[next];
    if (term_op(terms, term) != op) {
      next++;
      continue;
    }
    leaves->data[next] = term_arg(terms, term, 0);
    ids_append(leaves, term_args(terms, term) + 1, term_arity(terms, term) - 1);
  }
}

/* False if it had to push arguments first. */
static bool rename_term(Renaming *renaming, Term term) {
  Terms *terms = renaming->terms;
  const TermInfo info = *term_info(terms, term);
  const bool junction = info.op == OP_AND || info.op == OP_OR;
  IdVec *args = &renaming->args;
  vec_clear(*args);
  if (junction)
    flatten_junction(terms, term, renaming->allowance, args);
  else
    ids_append(args, info.args, info.arity);
  const uint32_t waiting = renaming->stack.size;
  vec_each (arg, *args) {
    if (!ids_get(&renaming->images, *arg))
      vec_push(renaming->stack, *arg);
    *arg = ids_get(&renaming->images, *arg);
  }
  if (renaming->stack.size > waiting)
    return false;
  if (junction)
    args->size = ids_sort_unique(args->data, args->size);
  else if (info.op == OP_EQ || info.op == OP_DISTINCT)
    ids_sort(args->data, args->size);
  const Term image =
      info.arity ? term_make(terms, (Op)info.op, info.sort, info.payload, args->size, args->data)
                 : term;
  ids_set(&renaming->images, term, image);
  return true;
}

/* NO_TERM if it gives up. The body of a recursive function hides the constants that it uses. */
static Term canonical_form(Renaming *renaming, Term formula) {
  vec_clear(renaming->stack);
  vec_push(renaming->stack, formula);
  while (renaming->stack.size) {
    const Term top = vec_top(renaming->stack);
    if (--*renaming->allowance <= 0 || budget_spend(renaming->budget, 1) ||
        term_op(renaming->terms, top) == OP_RECURSE)
      return NO_TERM;
    if (ids_get(&renaming->images, top) || rename_term(renaming, top))
      renaming->stack.size--;
  }
  return *renaming->allowance > 0 ? ids_get(&renaming->images, formula) : NO_TERM;
}

/* Moves each of the first `cycle` constants to the next. */
static void start_renaming(Renaming *renaming, const IdVec *constants, uint32_t cycle) {
  vec_clear(renaming->images);
  for (uint32_t i = 0; i < cycle; i++)
    ids_set(&renaming->images, constants->data[i], constants->data[(i + 1) % cycle]);
}

/* One swap and one full cycle generate all permutations. A renaming that maps the set of formulas
 * into itself maps it onto itself. */
bool is_invariant(Terms *terms, Budget *budget, const IdVec *formulas, const IdVec *constants,
                  int64_t *allowance) {
  Renaming renaming = {.terms = terms, .budget = budget, .allowance = allowance};
  Map originals = {0};
  bool invariant = true;
  const uint32_t cycles[] = {0, 2, constants->size};
  for (size_t pass = 0; pass < COUNT_OF(cycles) && invariant; pass++) {
    start_renaming(&renaming, constants, cycles[pass]);
    for (uint32_t i = 0; i < formulas->size && invariant; i++) {
      const Term form = canonical_form(&renaming, formulas->data[i]);
      if (!pass)
        map_add(&originals, form);
      invariant = form && map_get(&originals, form);
    }
  }
  map_free(&originals);
  vec_free(renaming.images);
  vec_free(renaming.stack);
  vec_free(renaming.args);
  return invariant;
}

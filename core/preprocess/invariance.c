#include "preprocess/invariance.h"

#include "term/walk.h"

/* The result of a term is its canonical form after the renaming. */
typedef struct Renaming {
  Rebuilder rebuilder;
  int64_t *allowance;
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

/* The body of a recursive function hides the constants that it uses. */
static Term canonical_form(Rebuilder *rebuilder, Term term) {
  Renaming *renaming = (Renaming *)rebuilder;
  Terms *terms = rebuilder->terms;
  const TermInfo info = *term_info(terms, term);
  const bool junction = info.op == OP_AND || info.op == OP_OR;
  IdVec *args = &renaming->args;
  vec_clear(*args);
  if (junction)
    flatten_junction(terms, term, renaming->allowance, args);
  else
    ids_append(args, info.args, info.arity);
  rebuilder->failed = --*renaming->allowance <= 0 || info.op == OP_RECURSE;
  const uint32_t waiting = rebuilder->stack.size;
  vec_each (arg, *args)
    *arg = rebuild_need(rebuilder, *arg);
  if (rebuilder->failed || rebuilder->stack.size > waiting)
    return NO_TERM;
  if (junction)
    args->size = ids_sort_unique(args->data, args->size);
  else if (info.op == OP_EQ || info.op == OP_DISTINCT)
    ids_sort(args->data, args->size);
  return info.arity ? term_make(terms, (Op)info.op, info.sort, info.payload, args->size, args->data)
                    : term;
}

/* Moves each of the first `cycle` constants to the next. */
static void start_renaming(Renaming *renaming, const IdVec *constants, uint32_t cycle) {
  map_clear(&renaming->rebuilder.results);
  for (uint32_t i = 0; i < cycle; i++)
    map_put(&renaming->rebuilder.results, constants->data[i], constants->data[(i + 1) % cycle]);
}

/* One swap and one full cycle generate all permutations. A renaming that maps the set of formulas
 * into itself maps it onto itself. */
bool is_invariant(Terms *terms, Budget *budget, const IdVec *formulas, const IdVec *constants,
                  int64_t *allowance) {
  Renaming renaming = {{terms, budget, .step = canonical_form}, .allowance = allowance};
  Map originals = {0};
  bool invariant = true;
  const uint32_t cycles[] = {0, 2, constants->size};
  for (size_t pass = 0; pass < COUNT_OF(cycles) && invariant; pass++) {
    start_renaming(&renaming, constants, cycles[pass]);
    for (uint32_t i = 0; i < formulas->size && invariant; i++) {
      const Term form = rebuild(&renaming.rebuilder, formulas->data[i]);
      if (!pass)
        map_add(&originals, form);
      invariant = form && map_get(&originals, form);
    }
  }
  map_free(&originals);
  rebuilder_free(&renaming.rebuilder);
  vec_free(renaming.args);
  return invariant;
}

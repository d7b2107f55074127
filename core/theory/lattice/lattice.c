#include "theory/lattice/lattice.h"

#include "combine/bounds.h"
#include "combine/counting.h"
#include "option/trace.h"
#include "theory/lattice/closure.h"
#include "theory/lattice/evaluate.h"

typedef struct Lattice {
  Sort sort;
  Node top;
  Node bottom;
  Closure closure; /* of this final check; empty if the sort has too many classes */
} Lattice;

typedef struct LatticeTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  VEC(Lattice) lattices;
} LatticeTheory;

static void *create(Combiner *combiner) {
  LatticeTheory *lattices = NEW(LatticeTheory);
  lattices->combiner = combiner;
  lattices->terms = combiner_terms(combiner);
  lattices->egraph = combiner_egraph(combiner);
  return lattices;
}

static void destroy(void *theory) {
  LatticeTheory *lattices = theory;
  vec_each (lattice, lattices->lattices)
    closure_free(&lattice->closure);
  vec_free(lattices->lattices);
  free(lattices);
}

static Node bound_node(LatticeTheory *lattices, Op op, Sort sort) {
  return combiner_node(lattices->combiner, term_make(lattices->terms, op, sort, 0, 0, NULL));
}

static void register_node(void *theory, Node node) {
  LatticeTheory *lattices = theory;
  const Sort sort = node_sort(lattices->egraph, node);
  vec_each (lattice, lattices->lattices)
    if (lattice->sort == sort)
      return;
  vec_push(lattices->lattices, (Lattice){.sort = sort});
  vec_top(lattices->lattices).top = bound_node(lattices, OP_TOP, sort);
  vec_top(lattices->lattices).bottom = bound_node(lattices, OP_BOTTOM, sort);
}

static void merge_cycles(LatticeTheory *lattices, const Closure *closure) {
  IdVec clause = {0};
  vec_each (number, closure->cycles) {
    const Fact *fact = &closure->facts.data[*number];
    vec_clear(clause);
    closure_explain_cycle(closure, *number, &clause);
    const Lit equal = combiner_equality(lattices->combiner, fact->low, fact->high);
    add_implication(lattices->combiner, RULE_LATTICE_LAW, &clause, equal);
    if (combiner_budget(lattices->combiner)->stopped)
      break;
  }
  vec_free(clause);
}

static void check_laws(LatticeTheory *lattices, Lattice *lattice) {
  Combiner *combiner = lattices->combiner;
  closure_free(&lattice->closure);
  if (nodes_equal(lattices->egraph, lattice->top, lattice->bottom) &&
      domain_size(combiner_domains(combiner), lattice->sort) > 1) {
    const Lit trivial = combiner_equality(combiner, lattice->top, lattice->bottom);
    const Lit single = combiner_literal(combiner, term_at_most(lattices->terms, lattice->sort, 1));
    add_clause(combiner, RULE_LATTICE_TRIVIAL, (Lit[]){lit_not(trivial), single}, 2);
  } else if (count_classes(combiner, lattice->sort) <= lattices->terms->options->lattice_classes) {
    lattice->closure = closure_of(combiner, lattice->sort);
    TRACE(lattices->terms->options, LATTICE, "%u classes, %u of their pairs must be equal",
          lattice->closure.roots.size, lattice->closure.cycles.size);
    merge_cycles(lattices, &lattice->closure);
  }
}

static void final_check(void *theory) {
  LatticeTheory *lattices = theory;
  vec_each (lattice, lattices->lattices)
    check_laws(lattices, lattice);
}

/* The generator of an element is the set of the classes below it. */
static bool store_lattice(LatticeTheory *lattices, const Lattice *lattice, Model *model) {
  const Closure *closure = &lattice->closure;
  const uint32_t count = closure->roots.size;
  const size_t words = closure->words;
  uint64_t *sets = memory_zeroed(count * words, sizeof(uint64_t));
  for (uint32_t i = 0; i < count; i++) {
    const Term element = candidate_value(lattices->combiner, closure->roots.data[i]);
    assert(term_payload(lattices->terms, element) < count);
    memcpy(sets + term_payload(lattices->terms, element) * words, closure->below + i * words,
           words * sizeof(uint64_t));
  }
  const bool fits = model_add_lattice(model, lattice->sort, sets, count, closure->words);
  free(sets);
  return fits;
}

/* A finite order with a bottom and all joins is a lattice. Joins of elements are finitely many. */
static void add_missing_joins(LatticeTheory *lattices, const Lattice *lattice) {
  Combiner *combiner = lattices->combiner;
  const Closure *closure = &lattice->closure;
  const uint32_t count = closure->roots.size;
  IdVec elements = {0};
  if (!bounds_name_classes(combiner, lattice->sort, &elements)) {
    vec_free(elements);
    return;
  }
  uint32_t added = 0;
  for (uint32_t i = 0; i < elements.size && added < count; i++) {
    for (uint32_t j = 0; j < i && !budget_spend(combiner_budget(combiner), count); j++) {
      const Node a = elements.data[i];
      const Node b = elements.data[j];
      if (closure_has_join(closure, closure_class(closure, a), closure_class(closure, b)))
        continue;
      const Term args[] = {node_term(lattices->egraph, a), node_term(lattices->egraph, b)};
      combiner_node(combiner,
                    rewrite(lattices->terms, (Application){OP_JOIN, lattice->sort, 0, 2, args}));
      combiner_count(combiner, COUNTER_LATTICE_JOIN);
      added++;
    }
  }
  vec_free(elements);
}

static void check_model(void *theory, Model *model) {
  LatticeTheory *lattices = theory;
  vec_each (lattice, lattices->lattices) {
    if (combiner_progressed(lattices->combiner))
      return;
    if (!lattice->closure.roots.size)
      combiner_incomplete(lattices->combiner, "a lattice with too many terms", NO_SYMBOL);
    else if (!store_lattice(lattices, lattice, model))
      add_missing_joins(lattices, lattice);
  }
}

const TheorySolver lattice_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .final_check = final_check,
    .check_model = check_model,
    .needs_total_assignment = true,
};

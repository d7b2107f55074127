/* Whether instantiation is sure to end.
 *
 * A quantifier leads from the declared sorts of its variables to those of which its instances make
 * new terms, by functions or by witnesses. Finitely many terms arise if that graph has no cycle
 * through sorts without a bound.
 */
#include "theory/arith/rewrite.h"
#include "theory/bitvec/rewrite.h"
#include "theory/quantifier/internal.h"

enum { POSITIVE = 1, NEGATIVE = 2, BOTH = 3 };

typedef struct Occurrence {
  Term term;
  uint32_t polarity;
} Occurrence;

static void append_declared_parts(const Terms *terms, Sort sort, IdVec *sorts) {
  IdVec parts = {0};
  domain_parts(terms, sort, &parts);
  vec_each (part, parts)
    if (sort_kind(terms, *part) == KIND_DECLARED)
      vec_push(*sorts, *part);
  vec_free(parts);
}

static uint32_t polarity_below(const Terms *terms, Occurrence above, uint32_t position) {
  switch (term_op(terms, above.term)) {
  case OP_NOT:
    return above.polarity == BOTH ? BOTH : BOTH - above.polarity;
  case OP_AND:
  case OP_OR:
  case OP_FORALL:
  case OP_ANNOTATED:
  case OP_LABEL_TRUE:
  case OP_LABEL_FALSE:
    return above.polarity;
  case OP_ITE:
    return position ? above.polarity : BOTH;
  default:
    return BOTH;
  }
}

/* An integer comparison with one variable changes its value at a term, or next to it. */
static void add_boundaries(Terms *terms, Term atom, IdVec *ground_terms) {
  const Term *sides = term_args(terms, atom);
  Term difference = term_sub(terms, sides[0], sides[1]);
  for (int sign = 0; sign < 2; sign++) {
    const Term variable = shifted_variable(terms, difference);
    for (int64_t offset = -1; variable && offset <= 1; offset++)
      vec_push(*ground_terms, term_add(terms, term_sub(terms, variable, difference),
                                       term_integer(terms, SORT_INT, offset)));
    difference = term_sub(terms, sides[1], sides[0]);
  }
}

static bool is_variable(void *terms, Term term) {
  return term_op(terms, term) == OP_VARIABLE;
}

static void add_solution(Terms *terms, Term equality, IdVec *ground_terms) {
  Term variable = NO_TERM;
  Term solution = NO_TERM;
  if (solve_bitvec_eq(terms, equality, is_variable, terms, &variable, &solution) &&
      !term_is_open(terms, solution))
    vec_push(*ground_terms, solution);
}

static void analyze_open_term(Terms *terms, Quantifier *quantifier, Occurrence occurrence) {
  const TermInfo info = *term_info(terms, occurrence.term);
  quantifier->recursive |= info.op == OP_RECURSE;
  if (info.op == OP_APPLY)
    vec_push(quantifier->functions, info.payload);
  if (info.op == OP_FORALL && occurrence.polarity & NEGATIVE)
    for (uint32_t i = 0; i + 1 < info.arity; i++)
      append_declared_parts(terms, term_sort(terms, info.args[i]), &quantifier->produced_sorts);
  if (info.sort != SORT_BOOL && info.op != OP_VARIABLE && info.op != OP_ITE)
    append_declared_parts(terms, info.sort, &quantifier->produced_sorts);
  if ((info.op == OP_LE || info.op == OP_EQ) && term_sort(terms, info.args[0]) == SORT_INT)
    add_boundaries(terms, occurrence.term, &quantifier->ground_terms);
  if (info.op == OP_EQ && sort_kind(terms, term_sort(terms, info.args[0])) == KIND_BITVEC)
    add_solution(terms, occurrence.term, &quantifier->ground_terms);
}

static void analyze_quantifier(QuantifierTheory *theory, Quantifier *quantifier) {
  if (quantifier->analyzed)
    return;
  Terms *terms = theory->terms;
  VEC(Occurrence) stack = {0};
  Map seen = {0};
  vec_push(stack, (Occurrence){quantifier->term, POSITIVE});
  while (stack.size) {
    const Occurrence top = vec_pop(stack);
    if (!map_add(&seen, map_pair(top.term, top.polarity)))
      continue;
    if (term_is_open(terms, top.term))
      analyze_open_term(terms, quantifier, top);
    else if (term_sort(terms, top.term) != SORT_BOOL)
      vec_push(quantifier->ground_terms, top.term);
    const uint32_t count =
        term_op(terms, top.term) == OP_ANNOTATED ? 1 : term_arity(terms, top.term);
    for (uint32_t i = 0; term_is_open(terms, top.term) && i < count; i++)
      vec_push(stack, (Occurrence){term_arg(terms, top.term, i), polarity_below(terms, top, i)});
  }
  IdVec *produced = &quantifier->produced_sorts;
  produced->size = ids_sort_unique(produced->data, produced->size);
  quantifier->analyzed = true;
  budget_spend(theory->budget, 4 * seen.size);
  vec_free(stack);
  map_free(&seen);
}

void collect_quantified_sorts(QuantifierTheory *theory, IdVec *sorts) {
  const Terms *terms = theory->terms;
  vec_each (number, theory->true_ones) {
    const Term quantifier = quantifier_at(theory, *number)->term;
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++)
      append_declared_parts(terms, term_sort(terms, term_arg(terms, quantifier, i)), sorts);
  }
  sorts->size = ids_sort_unique(sorts->data, sorts->size);
}

typedef struct SortGraph {
  Map known;
  IdVec edges; /* from, to, from, to */
} SortGraph;

static void add_edges(SortGraph *graph, Sort from, const IdVec *targets) {
  vec_each (to, *targets)
    if (map_add(&graph->known, map_pair(from, *to)))
      ids_append(&graph->edges, (Sort[]){from, *to}, 2);
}

/* Drops the edges from sorts that no edge leads to, for as long as there are any. Frees the graph.
 */
static bool is_acyclic(SortGraph *graph) {
  IdVec *edges = &graph->edges;
  for (uint32_t before = 0; before != edges->size;) {
    before = edges->size;
    map_clear(&graph->known);
    for (uint32_t i = 0; i < before; i += 2)
      map_add(&graph->known, edges->data[i + 1]);
    edges->size = 0;
    for (uint32_t i = 0; i < before; i += 2) {
      if (!map_get(&graph->known, edges->data[i]))
        continue;
      edges->data[edges->size++] = edges->data[i];
      edges->data[edges->size++] = edges->data[i + 1];
    }
  }
  const bool acyclic = !edges->size;
  map_free(&graph->known);
  vec_free(*edges);
  return acyclic;
}

static bool has_declared_part(const Terms *terms, Sort sort) {
  IdVec parts = {0};
  append_declared_parts(terms, sort, &parts);
  const bool has = parts.size;
  vec_free(parts);
  return has;
}

Fragment fragment_of(QuantifierTheory *theory) {
  const Terms *terms = theory->terms;
  SortGraph all = {0};
  SortGraph unbounded = {0};
  bool listable = true;
  bool finite = true;
  bool plain = true;
  vec_each (number, theory->true_ones) {
    Quantifier *quantifier = quantifier_at(theory, *number);
    analyze_quantifier(theory, quantifier);
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier->term); i++) {
      const Sort sort = term_sort(terms, term_arg(terms, quantifier->term, i));
      const uint64_t size = domain_size(combiner_domains(theory->combiner), sort);
      if (sort_kind(terms, sort) != KIND_DECLARED) {
        listable &= size <= RANGE_LIMIT;
        plain = plain && !has_declared_part(terms, sort);
        continue;
      }
      add_edges(&all, sort, &quantifier->produced_sorts);
      if (size == SIZE_INFINITE)
        add_edges(&unbounded, sort, &quantifier->produced_sorts);
      finite &= size != SIZE_INFINITE;
      listable &= size != SIZE_INFINITE || !quantifier->recursive;
    }
  }
  const bool stratified = is_acyclic(&all) && plain;
  if (!is_acyclic(&unbounded) || !listable)
    return FRAGMENT_UNDECIDED;
  if (stratified)
    return FRAGMENT_STRATIFIED;
  return finite ? FRAGMENT_FINITE : FRAGMENT_MIXED;
}

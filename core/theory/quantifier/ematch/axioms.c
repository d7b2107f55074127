/* The solvers for arrays and datatypes decide their atoms without making the terms that patterns
 * count on: the cell under a store, or the fields of a constructor. Where a pattern has a `select`
 * or a selector, E-matching makes those from the theory's axioms.
 */
#include "theory/quantifier/ematch/internal.h"

static Term variable(Terms *terms, Sort sort) {
  return term_apply(terms, symbol_new(terms, SYMBOL_VARIABLE, "x", 0, NULL, sort), NULL);
}

static Term attribute(Terms *terms, Op op, uint32_t payload, uint32_t count, const Term *args) {
  return term_make(terms, op, SORT_BOOL, payload, count, args);
}

static void add_axiom(Terms *terms, IdVec *variables, Term body, Term pattern, uint32_t weight,
                      IdVec *axioms) {
  const Term parts[] = {body, pattern, attribute(terms, OP_WEIGHT, weight, 0, NULL)};
  vec_push(*variables, attribute(terms, OP_ANNOTATED, 0, 3, parts));
  vec_push(*axioms, attribute(terms, OP_FORALL, 0, variables->size--, variables->data));
}

static void add_array_axioms(Terms *terms, Sort sort, IdVec *variables, IdVec *axioms) {
  const SortInfo info = *sort_info(terms, sort);
  const Term array = variable(terms, sort);
  const Term index = variable(terms, info.index);
  const Term cell = variable(terms, info.cell);
  const Term other = variable(terms, info.index);
  ids_append(variables, (Term[]){array, index, cell}, 3);
  const Term store = term_make(terms, OP_STORE, sort, 0, 3, variables->data);
  const Term written = term_make(terms, OP_SELECT, info.cell, 0, 2, (Term[]){store, index});
  add_axiom(terms, variables, term_plain_eq(terms, written, cell),
            attribute(terms, OP_PATTERN, 0, 1, &store), 0, axioms);
  vec_push(*variables, other);
  const Term above = term_make(terms, OP_SELECT, info.cell, 0, 2, (Term[]){store, other});
  const Term below = term_make(terms, OP_SELECT, info.cell, 0, 2, (Term[]){array, other});
  const Term cases[] = {term_plain_eq(terms, index, other), term_plain_eq(terms, above, below)};
  const Term body = attribute(terms, OP_OR, 0, 2, cases);
  add_axiom(terms, variables, body, attribute(terms, OP_PATTERN, 0, 1, &above), 0, axioms);
  add_axiom(terms, variables, body, attribute(terms, OP_PATTERN, 0, 2, (Term[]){store, below}), 1,
            axioms);
}

static void add_selector_axiom(Terms *terms, Symbol selector, IdVec *variables, IdVec *axioms) {
  const SymbolInfo field = *symbol_info(terms, selector);
  for (uint32_t i = 0; i < symbol_info(terms, field.constructor)->arity; i++) {
    const Term part = variable(terms, symbol_info(terms, field.constructor)->domain[i]);
    vec_push(*variables, part);
  }
  assert(field.position < variables->size && variables->data);
  const Term built = term_apply(terms, field.constructor, variables->data);
  const Term body =
      term_plain_eq(terms, term_apply(terms, selector, &built), variables->data[field.position]);
  add_axiom(terms, variables, body, attribute(terms, OP_PATTERN, 0, 1, &built), 0, axioms);
}

void activate_axioms(Ematcher *ematcher, Term application) {
  Terms *terms = ematcher->terms;
  const TermInfo info = *term_info(terms, application);
  if (info.op == OP_CONSTRUCT && terms->options->quantifier_split_datatypes)
    ids_set(&ematcher->destructured, info.sort, true);
  if ((info.op != OP_SELECT && info.op != OP_FIELD) || !terms->options->quantifier_theory_axioms)
    return;
  const uint32_t number = head_of(ematcher, application);
  Head *head = &ematcher->heads.data[number];
  if (head->supported)
    return;
  head->supported = true;
  push_undo(ematcher, (IndexUndo){.kind = UNDO_SUPPORT, .id = number});
  IdVec variables = {0};
  if (!head->axioms.size && info.op == OP_SELECT)
    add_array_axioms(terms, term_sort(terms, info.args[0]), &variables, &head->axioms);
  else if (!head->axioms.size &&
           symbol_info(terms, symbol_info(terms, info.payload)->constructor)->arity <=
               MOST_VARIABLES)
    add_selector_axiom(terms, info.payload, &variables, &head->axioms);
  vec_free(variables);
  const IdVec axioms = head->axioms;
  vec_each (axiom, axioms)
    activate_schema(ematcher, *axiom, true, 0);
}

static Term constructor_cases(Terms *terms, Term term) {
  IdVec cases = {0};
  IdVec fields = {0};
  const IdVec constructors = sort_info(terms, term_sort(terms, term))->constructors;
  vec_each (constructor, constructors) {
    vec_clear(fields);
    for (uint32_t i = 0; i < symbol_info(terms, *constructor)->arity; i++)
      vec_push(fields, term_field(terms, constructor_selector(*constructor, i), term));
    vec_push(cases, term_plain_eq(terms, term, term_construct(terms, *constructor, fields.data)));
  }
  const Term lemma = term_or_all(terms, cases.data, cases.size);
  vec_free(cases);
  vec_free(fields);
  return lemma;
}

/* The solver for datatypes gives a term a constructor only if a selector or a tester asks. Each
 * turn splits terms of one more generation. */
bool split_for_patterns(Ematcher *ematcher) {
  const Egraph *egraph = ematcher->egraph;
  const RelevantTerms *relevant = relevancy_terms(ematcher->combiner);
  Map roots = {0};
  for (uint32_t i = 0; ematcher->destructured.size && i < relevant->size; i++) {
    const Term term = relevant->data[i].term;
    const Node node = egraph_node(egraph, term);
    const uint32_t cause = origin_of(ematcher, term);
    const uint32_t generation = origin_generation(ematcher, cause);
    if (!node || !ids_get(&ematcher->destructured, node_sort(egraph, node)) ||
        generation > ematcher->variation || node_label(egraph, node) ||
        !map_add(&roots, node_root(egraph, node)))
      continue;
    const Term lemma = constructor_cases(ematcher->terms, term);
    infer(combiner_inferences(ematcher->combiner),
          &(Inference){INFER_LEMMA, RULE_QUANTIFIER_THEORY_AXIOM, &lemma, .count = 1});
    relevancy_add_lemma(ematcher->combiner, lemma,
                        add_origin(ematcher, NO_TERM, lemma, cause, generation + 1));
  }
  const bool split = roots.size;
  map_free(&roots);
  return split;
}

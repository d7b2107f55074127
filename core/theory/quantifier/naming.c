/* From values back to terms.
 *
 * A value is named by its ground term of the earliest generation, so that lemmas hold whatever
 * the sizes of the sorts turn out to be. Where that could go on for ever, a bounded sort's values
 * are named by its elements, which are finitely many.
 */
#include "model/table.h"
#include "theory/array/rewrite.h"
#include "theory/quantifier/internal.h"

static bool is_bounded(const Naming *naming, Sort sort) {
  return sort_kind(naming->theory->terms, sort) == KIND_DECLARED &&
         domain_size(model_domains(naming->model), sort) != SIZE_INFINITE;
}

static bool takes_elements(const Naming *naming, Sort sort) {
  const Strategy *strategy = &naming->theory->strategy;
  return is_bounded(naming, sort) &&
         (strategy->mode == MODE_FINITE || (strategy->cycle && naming->fragment == FRAGMENT_MIXED));
}

/* Terms of this generation and later ones are not used in instances. */
static uint32_t generation_limit(const Naming *naming, Sort sort) {
  const Strategy *strategy = &naming->theory->strategy;
  const bool declared = sort_kind(naming->theory->terms, sort) == KIND_DECLARED;
  if (declared && naming->fragment == FRAGMENT_STRATIFIED)
    return UINT32_MAX;
  if (takes_elements(naming, sort))
    return 0;
  if (declared && naming->fragment == FRAGMENT_MIXED && !is_bounded(naming, sort))
    return UINT32_MAX;
  return naming->fragment == FRAGMENT_UNDECIDED ? strategy->generation + 1 : 1;
}

static IdVec *list_of(const Naming *naming, Sort sort) {
  const uint32_t list = map_get(&naming->list_of_sort, sort);
  return list ? &naming->value_lists.data[list - 1] : NULL;
}

static void set_name(Naming *naming, Term value, Term name) {
  QuantifierTheory *theory = naming->theory;
  const Term known = map_get(&naming->of_value, value);
  IdVec *list = list_of(naming, term_sort(theory->terms, value));
  if (!known)
    vec_push(*list, value);
  if (!known || generation_of(theory, name) < generation_of(theory, known))
    map_put(&naming->of_value, value, name);
}

static void offer(Naming *naming, Term term, Term value, uint32_t limit) {
  const uint32_t generation = generation_of(naming->theory, term);
  if (generation < limit)
    set_name(naming, value, term);
  else if (generation < ELEMENT_GENERATION)
    naming->held_back = true;
}

/* Every sort has a value, even if no term says so. */
static void add_arbitrary_term(Naming *naming, Sort sort) {
  QuantifierTheory *theory = naming->theory;
  const Term first = domain_value(model_domains(naming->model), sort, 0);
  const Term arbitrary = term_witness(theory->terms, first, WITNESS_NUMBERED, sort);
  map_put(&theory->generations.results, arbitrary, 1);
  const Term value = model_evaluate(naming->model, arbitrary);
  if (value)
    set_name(naming, value, arbitrary);
}

static void name_sort(Naming *naming, Sort sort) {
  QuantifierTheory *theory = naming->theory;
  Combiner *combiner = theory->combiner;
  if (sort == SORT_BOOL || map_get(&naming->list_of_sort, sort))
    return;
  vec_push(naming->value_lists, (IdVec){0});
  map_put(&naming->list_of_sort, sort, naming->value_lists.size);
  const uint32_t limit = generation_limit(naming, sort);
  vec_each (node, *combiner_sort_nodes(combiner, sort))
    offer(naming, node_term(theory->egraph, *node), candidate_value(combiner, *node), limit);
  const uint64_t size =
      takes_elements(naming, sort) ? domain_size(model_domains(naming->model), sort) : 0;
  for (uint32_t i = 0; i < MIN(size, bounds_element_count(combiner, sort)); i++) {
    const Node element = bounds_element(combiner, sort, i);
    set_name(naming, candidate_value(combiner, element), node_term(theory->egraph, element));
  }
}

static void name_ground_terms(Naming *naming, const Quantifier *quantifier) {
  vec_each (term, quantifier->ground_terms) {
    const Sort sort = term_sort(naming->theory->terms, *term);
    const Term value = list_of(naming, sort) ? model_evaluate(naming->model, *term) : NO_TERM;
    if (value)
      offer(naming, *term, value, generation_limit(naming, sort));
  }
}

Naming naming_of(QuantifierTheory *theory, Model *model, Fragment fragment) {
  const Terms *terms = theory->terms;
  Naming naming = {.theory = theory, .model = model, .fragment = fragment};
  IdVec sorts = {0};
  collect_quantified_sorts(theory, &sorts);
  const uint32_t declared = sorts.size;
  vec_each (number, theory->true_ones) {
    const Term quantifier = quantifier_at(theory, *number)->term;
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++)
      vec_push(sorts, term_sort(terms, term_arg(terms, quantifier, i)));
  }
  vec_each (sort, sorts)
    name_sort(&naming, *sort);
  vec_each (number, theory->true_ones)
    name_ground_terms(&naming, quantifier_at(theory, *number));
  for (uint32_t i = 0; i < declared; i++)
    if (!list_of(&naming, sorts.data[i])->size && generation_limit(&naming, sorts.data[i]))
      add_arbitrary_term(&naming, sorts.data[i]);
  vec_free(sorts);
  return naming;
}

void naming_free(Naming *naming) {
  vec_each (list, naming->value_lists)
    vec_free(*list);
  vec_free(naming->value_lists);
  vec_free(naming->unnamed);
  map_free(&naming->of_value);
  map_free(&naming->list_of_sort);
}

const IdVec *ground_values(const Naming *naming, Sort sort) {
  return list_of(naming, sort);
}

Term name_of(Naming *naming, Term value) {
  const Term name = map_get(&naming->of_value, value);
  return name ? name : spell_value(naming, value);
}

static Term add_cell(Terms *terms, Term container, Term index, Term cell) {
  const Sort sort = term_sort(terms, container);
  const SortKind kind = sort_kind(terms, sort);
  if (kind == KIND_ARRAY)
    return term_store(terms, container, index, cell);
  const Application single = {kind == KIND_SET ? OP_SET_SINGLETON : OP_BAG_MAKE, sort, 0,
                              kind == KIND_SET ? 1 : 2, (Term[]){index, cell}};
  const Term parts[] = {container, rewrite(terms, single)};
  return rewrite(
      terms, (Application){kind == KIND_SET ? OP_SET_UNION : OP_BAG_UNION_MAX, sort, 0, 2, parts});
}

/* The parts of a table are its default, and then index, cell, index, cell. */
static Term spell_table(Terms *terms, Sort sort, const IdVec *parts) {
  const SortKind kind = sort_kind(terms, sort);
  const Op empty = kind == KIND_SET ? OP_SET_EMPTY : OP_BAG_EMPTY;
  Term container = rewrite(terms, (Application){kind == KIND_ARRAY ? OP_CONST_ARRAY : empty, sort,
                                                0, kind == KIND_ARRAY, parts->data});
  for (uint32_t i = 1; i < parts->size; i += 2)
    container = add_cell(terms, container, parts->data[i], parts->data[i + 1]);
  return container;
}

static void collect_parts(const Terms *terms, Term value, IdVec *parts) {
  vec_clear(*parts);
  if (term_op(terms, value) == OP_TABLE) {
    vec_push(*parts, table_default(terms, value));
    table_entries(terms, value, parts);
  } else {
    ids_append(parts, term_args(terms, value), term_arity(terms, value));
  }
}

static Term name_element(Naming *naming, Term element) {
  const Term name = map_get(&naming->of_value, element);
  const Sort sort = term_sort(naming->theory->terms, element);
  if (!name && takes_elements(naming, sort) &&
      !(naming->unnamed.size && vec_top(naming->unnamed) == sort))
    vec_push(naming->unnamed, sort);
  return name;
}

typedef struct Speller {
  Rebuilder rebuilder;
  Naming *naming;
  IdVec parts;
} Speller;

static Term spell_from_parts(Rebuilder *rebuilder, Term value) {
  Speller *speller = (Speller *)rebuilder;
  Terms *terms = rebuilder->terms;
  bool ready = true;
  collect_parts(terms, value, &speller->parts);
  vec_each (part, speller->parts) {
    const bool element = term_op(terms, *part) == OP_ELEMENT;
    *part = element ? name_element(speller->naming, *part) : rebuild_need(rebuilder, *part);
    rebuilder->failed |= element && !*part;
    ready &= *part != NO_TERM;
  }
  if (!ready)
    return NO_TERM;
  return term_op(terms, value) == OP_TABLE
             ? spell_table(terms, term_sort(terms, value), &speller->parts)
             : rewrite_like(terms, value, speller->parts.data);
}

Term spell_value(Naming *naming, Term value) {
  Terms *terms = naming->theory->terms;
  if (!term_arity(terms, value))
    return term_op(terms, value) == OP_ELEMENT ? name_element(naming, value) : value;
  Speller speller = {{.terms = terms, .step = spell_from_parts}, .naming = naming};
  const Term name = rebuild(&speller.rebuilder, value);
  rebuilder_free(&speller.rebuilder);
  vec_free(speller.parts);
  return name;
}

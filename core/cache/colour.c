#include "cache/colour.h"

#include "util/hash.h"

/* In terms visited by rounds of refinement: for telling conjuncts apart, and for the arguments of
 * commutative operators. */
enum { CONJUNCT_WORK = 1 << 16, ARGUMENT_WORK = 1 << 11, LEAST_ROUNDS = 3, INSERTION_LIMIT = 16 };

static uint64_t mix(uint64_t a, uint64_t b) {
  return hash_step(hash_step(a, 0x5bd1e995), b);
}

Colours colours_new(const Terms *terms) {
  const size_t count = terms_count(terms);
  const size_t names = (size_t)terms->symbols.size + terms->sorts.size;
  return (Colours){
      .terms = terms,
      .of_terms = memory_allocate(count, sizeof(uint64_t)),
      .contexts = memory_allocate(count, sizeof(uint64_t)),
      .of_names = memory_allocate(names, sizeof(uint64_t)),
      .uses = memory_allocate(names, sizeof(uint64_t)),
      .stamps = memory_zeroed(count + names, sizeof(uint32_t)),
      .term_count = terms_count(terms),
      .symbol_count = terms->symbols.size,
  };
}

void colours_free(Colours *colours) {
  free(colours->of_terms);
  free(colours->contexts);
  free(colours->of_names);
  free(colours->uses);
  free(colours->stamps);
  vec_free(colours->nodes);
  vec_free(colours->names);
  map_free(&colours->classes);
  *colours = (Colours){0};
}

static Term body_of(const Colours *colours, const TermInfo *info) {
  return symbol_info(colours->terms, info->payload)->body;
}

static bool add_name(Colours *colours, uint32_t name) {
  uint32_t *stamp = &colours->stamps[colours->term_count + name];
  if (*stamp == colours->stamp)
    return false;
  *stamp = colours->stamp;
  vec_push(colours->names, name);
  return true;
}

static void push_if_new(const Colours *colours, IdVec *stack, Term term) {
  if (colours->stamps[term] != colours->stamp)
    vec_push(*stack, term);
}

void colours_focus(Colours *colours, const IdVec *conjuncts) {
  IdVec stack = {0};
  IdVec roots = {0};
  colours->stamp++;
  vec_clear(colours->nodes);
  vec_clear(colours->names);
  vec_each (conjunct, *conjuncts)
    vec_push(roots, conjunct_term(*conjunct));
  while (stack.size || roots.size) {
    if (!stack.size)
      vec_push(stack, vec_pop(roots));
    const Term term = vec_top(stack);
    if (colours->stamps[term] == colours->stamp) {
      stack.size--;
      continue;
    }
    const TermInfo *info = term_info(colours->terms, term);
    const uint32_t waiting = stack.size;
    for (uint32_t i = 0; i < info->arity; i++)
      push_if_new(colours, &stack, info->args[i]);
    if (info->op == OP_CALL)
      push_if_new(colours, &stack, body_of(colours, info));
    if (stack.size > waiting)
      continue;
    colours->stamps[term] = colours->stamp;
    vec_push(colours->nodes, term);
    add_name(colours, colours->symbol_count + info->sort);
    if (named_symbol(info) && add_name(colours, info->payload) && info->op == OP_RECURSE)
      vec_push(roots, body_of(colours, info));
  }
  vec_free(stack);
  vec_free(roots);
}

static uint64_t spelling_colour(const char *name) {
  return name ? hash_bytes(name, strlen(name)) : 0;
}

/* Only a few levels deep, as a sort may be far larger than its text. */
static uint64_t sort_colour(const Terms *terms, Sort sort, uint32_t depth) {
  const SortInfo *info = sort_info(terms, sort);
  uint64_t colour = mix(mix(info->kind, info->width), info->constructors.size);
  if (info->index && depth)
    colour = mix(mix(colour, sort_colour(terms, info->index, depth - 1)),
                 sort_colour(terms, info->cell, depth - 1));
  return colour;
}

static uint64_t term_colour(const Colours *colours, const TermInfo *info) {
  uint64_t colour = hash_step(colours->of_names[colours->symbol_count + info->sort], info->op);
  colour = hash_step(colour, named_symbol(info) ? colours->of_names[info->payload]
                                                : nameless_payload(colours->terms, info));
  if (op_has((Op)info->op, TRAIT_COMMUTATIVE)) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < info->arity; i++)
      sum += colours->of_terms[info->args[i]];
    return mix(colour, sum);
  }
  for (uint32_t i = 0; i < info->arity; i++)
    colour = hash_step(colour, colours->of_terms[info->args[i]]);
  for (uint32_t i = 0; op_has((Op)info->op, TRAIT_WORDS) && i < info->payload; i++)
    colour = hash_step(colour, info->args[i]);
  return hash_step(colour, info->op == OP_CALL ? colours->of_terms[body_of(colours, info)] : 1);
}

static void paint_terms(Colours *colours) {
  vec_each (term, colours->nodes) {
    colours->of_terms[*term] = term_colour(colours, term_info(colours->terms, *term));
    colours->contexts[*term] = 0;
  }
}

void colours_paint(Colours *colours, bool spelled) {
  const Terms *terms = colours->terms;
  vec_each (name, colours->names) {
    if (*name >= colours->symbol_count)
      colours->of_names[*name] = sort_colour(terms, *name - colours->symbol_count, 3);
    else
      colours->of_names[*name] = spelled ? spelling_colour(symbol_info(terms, *name)->name) : 0;
  }
  paint_terms(colours);
}

static void pass_context_down(Colours *colours, Term term) {
  const TermInfo *info = term_info(colours->terms, term);
  const uint64_t place = mix(colours->contexts[term], colours->of_terms[term]);
  const bool commutative = op_has((Op)info->op, TRAIT_COMMUTATIVE);
  for (uint32_t i = 0; i < info->arity; i++)
    colours->contexts[info->args[i]] += commutative ? place : hash_step(place, i);
  colours->uses[colours->symbol_count + info->sort] += place;
  if (info->op == OP_CALL)
    colours->contexts[body_of(colours, info)] += ~place;
  if (named_symbol(info))
    colours->uses[info->payload] +=
        info->op == OP_RECURSE ? mix(place, colours->of_terms[body_of(colours, info)]) : place;
}

/* Returns how many colours the names have. */
static uint32_t refine(Colours *colours, const IdVec *conjuncts) {
  vec_each (name, colours->names)
    colours->uses[*name] = 0;
  vec_each (conjunct, *conjuncts)
    colours->contexts[conjunct_term(*conjunct)] += 1 + (*conjunct & 1);
  for (uint32_t i = colours->nodes.size; i-- > 0;)
    pass_context_down(colours, colours->nodes.data[i]);
  map_clear(&colours->classes);
  vec_each (name, colours->names) {
    colours->of_names[*name] = mix(colours->of_names[*name], colours->uses[*name]);
    map_add(&colours->classes, colours->of_names[*name]);
  }
  paint_terms(colours);
  return colours->classes.size;
}

static bool conjuncts_differ(Colours *colours, const IdVec *conjuncts) {
  map_clear(&colours->classes);
  vec_each (conjunct, *conjuncts)
    if (!map_add(&colours->classes, conjunct_colour(colours, *conjunct)))
      return false;
  return true;
}

/* Gives a colour of its own to the first declared of the names that share the lowest colour. */
static void single_out_one(Colours *colours) {
  uint64_t *of_names = colours->of_names;
  uint32_t chosen = 0;
  map_clear(&colours->classes);
  vec_each (name, colours->names) {
    const uint32_t first = map_get(&colours->classes, of_names[*name]);
    if (!first)
      map_put(&colours->classes, of_names[*name], *name);
    else if (!chosen || of_names[first] < of_names[chosen])
      chosen = first;
  }
  if (chosen)
    of_names[chosen] = mix(of_names[chosen], 1);
  paint_terms(colours);
}

static void single_out_all(Colours *colours) {
  map_clear(&colours->classes);
  vec_each (name, colours->names) {
    const uint64_t colour = colours->of_names[*name];
    const uint32_t rank = map_get(&colours->classes, colour) + 1;
    map_put(&colours->classes, colour, rank);
    colours->of_names[*name] = mix(colour, rank);
  }
  paint_terms(colours);
}

static void tell_apart(Colours *colours, const IdVec *conjuncts) {
  ids_sort(colours->names.data, colours->names.size);
  uint32_t classes = 0;
  for (uint64_t round = 1; classes < colours->names.size; round++) {
    const uint64_t work = round * colours->nodes.size;
    if (work > ARGUMENT_WORK && conjuncts_differ(colours, conjuncts))
      return;
    if (work > CONJUNCT_WORK && round > LEAST_ROUNDS) {
      single_out_all(colours);
      return;
    }
    const uint32_t before = classes;
    classes = refine(colours, conjuncts);
    if (classes == before)
      single_out_one(colours);
  }
}

void colours_order(Colours *colours, IdVec *conjuncts) {
  colours_paint(colours, false);
  tell_apart(colours, conjuncts);
  Coloured *items = memory_allocate(conjuncts->size, sizeof *items);
  for (uint32_t i = 0; i < conjuncts->size; i++)
    items[i] = (Coloured){conjunct_colour(colours, conjuncts->data[i]), i, conjuncts->data[i]};
  sort_by_colour(items, conjuncts->size);
  for (uint32_t i = 0; i < conjuncts->size; i++)
    conjuncts->data[i] = items[i].id;
  free(items);
}

static int compare_coloured(const void *left, const void *right) {
  const Coloured *a = left;
  const Coloured *b = right;
  if (a->colour != b->colour)
    return a->colour < b->colour ? -1 : 1;
  return COMPARE(a->place, b->place);
}

void sort_by_colour(Coloured *items, uint32_t count) {
  if (count > INSERTION_LIMIT) {
    qsort(items, count, sizeof *items, compare_coloured);
    return;
  }
  for (uint32_t i = 1; i < count; i++)
    for (uint32_t j = i; j && items[j - 1].colour > items[j].colour; j--)
      SWAP(Coloured, items[j - 1], items[j]);
}

#include "cache/query.h"

#include "cache/anatomy.h"
#include "model/domain.h"

/* A term that ties together all the conjuncts it occurs in has the number of the first, from TIED.
 */
enum { UNSEEN, LOOSE, TIED };

enum { SORT_UNSEEN, SORT_PLAIN, SORT_NAMED };

typedef struct Splitter {
  Query *query;
  const Terms *terms;
  IdVec conjuncts;
  uint32_t current;
  IdVec leaders; /* by conjunct: a forest whose trees are the parts */
  IdVec sizes;   /* by conjunct */
  IdVec ties;    /* by term */
  IdVec symbols; /* by symbol: one more than the first conjunct with it */
  Map operators; /* the same for open operators */
  IdVec named;   /* by sort: whether a declared sort is among its parts */
  IdVec users;   /* by sort: one more than the last conjunct with it */
  IdVec uses;    /* pairs of such a sort and a conjunct */
  Map confining; /* the sorts whose declared parts are confined */
  IdVec stack;
  IdVec bodies; /* of recursive functions, yet to be visited */
} Splitter;

static uint32_t leader_of(Splitter *splitter, uint32_t conjunct) {
  uint32_t *leaders = splitter->leaders.data;
  while (leaders[conjunct] != conjunct)
    conjunct = leaders[conjunct] = leaders[leaders[conjunct]];
  return conjunct;
}

static void join(Splitter *splitter, uint32_t a, uint32_t b) {
  const uint32_t left = leader_of(splitter, a);
  const uint32_t right = leader_of(splitter, b);
  splitter->leaders.data[MAX(left, right)] = MIN(left, right);
}

static void join_by_key(Splitter *splitter, Map *firsts, uint64_t key, uint32_t conjunct) {
  const uint32_t first = map_get(firsts, key);
  if (first)
    join(splitter, first - 1, conjunct);
  else
    map_put(firsts, key, conjunct + 1);
}

static void declared_parts(const Terms *terms, Sort sort, IdVec *parts) {
  vec_clear(*parts);
  domain_parts(terms, sort, parts);
  uint32_t kept = 0;
  vec_each (part, *parts)
    if (sort_kind(terms, *part) == KIND_DECLARED)
      parts->data[kept++] = *part;
  parts->size = kept;
}

static bool is_named(Splitter *splitter, Sort sort) {
  if (ids_get(&splitter->named, sort) == SORT_UNSEEN) {
    IdVec parts = {0};
    declared_parts(splitter->terms, sort, &parts);
    ids_set(&splitter->named, sort, parts.size ? SORT_NAMED : SORT_PLAIN);
    vec_free(parts);
  }
  return splitter->named.data[sort] == SORT_NAMED;
}

static void confine(Splitter *splitter, Sort sort) {
  if (!map_add(&splitter->confining, sort))
    return;
  IdVec parts = {0};
  declared_parts(splitter->terms, sort, &parts);
  vec_each (part, parts)
    map_add(&splitter->query->confined, *part);
  vec_free(parts);
}

/* A parameter's sort is that of an argument too, and so need not tie all definitions together. */
static bool note_sort(Splitter *splitter, const TermInfo *info) {
  if (info->sort <= SORT_REAL || info->op == OP_PARAMETER || !is_named(splitter, info->sort))
    return false;
  if (op_has((Op)info->op, TRAIT_CONFINES))
    confine(splitter, info->sort);
  else if (op_has((Op)info->op, TRAIT_CONFINES_INDEX))
    confine(splitter, sort_info(splitter->terms, info->sort)->index);
  if (ids_get(&splitter->users, info->sort) != splitter->current + 1) {
    ids_set(&splitter->users, info->sort, splitter->current + 1);
    ids_append(&splitter->uses, (uint32_t[]){info->sort, splitter->current}, 2);
  }
  return true;
}

static bool note_operator(Splitter *splitter, Term term, const TermInfo *info) {
  if (info->op != OP_APPLY && info->op != OP_RECURSE) {
    const uint64_t key = open_operator(splitter->terms, term);
    if (key)
      join_by_key(splitter, &splitter->operators, key, splitter->current);
    return key;
  }
  uint32_t *first = &splitter->symbols.data[info->payload];
  if (*first)
    join(splitter, *first - 1, splitter->current);
  else if (info->op == OP_RECURSE)
    vec_push(splitter->bodies, symbol_info(splitter->terms, info->payload)->body);
  *first = splitter->current + 1;
  return true;
}

static bool meet(Splitter *splitter, Term term) {
  const uint32_t tie = splitter->ties.data[term];
  if (tie == UNSEEN)
    vec_push(splitter->stack, term);
  else if (tie >= TIED && tie - TIED != splitter->current)
    join(splitter, tie - TIED, splitter->current);
  return tie >= TIED;
}

static void visit(Splitter *splitter, Term root) {
  IdVec *stack = &splitter->stack;
  meet(splitter, root);
  while (stack->size) {
    const Term term = vec_top(*stack);
    if (splitter->ties.data[term] != UNSEEN) {
      stack->size--;
      continue;
    }
    const TermInfo *info = term_info(splitter->terms, term);
    const uint32_t waiting = stack->size;
    bool tied = false;
    for (uint32_t i = 0; i < info->arity; i++)
      tied |= meet(splitter, info->args[i]);
    if (info->op == OP_CALL)
      tied |= meet(splitter, symbol_info(splitter->terms, info->payload)->body);
    if (stack->size > waiting)
      continue;
    tied |= note_sort(splitter, info);
    tied |= note_operator(splitter, term, info);
    splitter->ties.data[term] = tied ? TIED + splitter->current : LOOSE;
    splitter->sizes.data[splitter->current] += tied;
    splitter->query->size++;
  }
}

static void join_by_confined_sorts(Splitter *splitter) {
  Map firsts = {0};
  Map expanded = {0};
  IdVec parts = {0};
  for (uint32_t i = 0; splitter->query->confined.size && i < splitter->uses.size; i += 2) {
    const Sort sort = splitter->uses.data[i];
    if (map_add(&expanded, sort)) {
      declared_parts(splitter->terms, sort, &parts);
      vec_each (part, parts) {
        if (map_get(&splitter->query->confined, *part)) {
          join_by_key(splitter, &firsts, *part, splitter->uses.data[i + 1]);
          join_by_key(splitter, &firsts, sort, splitter->uses.data[i + 1]);
        }
      }
    } else if (map_get(&firsts, sort)) {
      join_by_key(splitter, &firsts, sort, splitter->uses.data[i + 1]);
    }
  }
  map_free(&firsts);
  map_free(&expanded);
  vec_free(parts);
}

/* Moves the sizes to the leaders. Parts up to the size that it returns have to count as one. */
static uint32_t measure_parts(Splitter *splitter) {
  uint32_t *sizes = splitter->sizes.data;
  IdVec totals = {0};
  for (uint32_t i = 0; i < splitter->conjuncts.size; i++)
    if (leader_of(splitter, i) != i)
      sizes[leader_of(splitter, i)] += sizes[i];
  for (uint32_t i = 0; i < splitter->conjuncts.size; i++)
    if (leader_of(splitter, i) == i)
      vec_push(totals, sizes[i]);
  ids_sort(totals.data, totals.size);
  const uint32_t small = totals.size > MOST_PARTS ? totals.data[totals.size - MOST_PARTS] : 0;
  vec_free(totals);
  return small;
}

static void gather_parts(Splitter *splitter) {
  Query *query = splitter->query;
  const uint32_t small = measure_parts(splitter);
  Map places = {0};
  for (uint32_t i = 0; i < splitter->conjuncts.size; i++) {
    const uint32_t leader = leader_of(splitter, i);
    const uint32_t key = splitter->sizes.data[leader] > small ? leader : UINT32_MAX;
    if (!map_get(&places, key)) {
      vec_push(query->parts, (Part){0});
      map_put(&places, key, query->parts.size);
    }
    Part *part = &query->parts.data[map_get(&places, key) - 1];
    vec_push(part->conjuncts, splitter->conjuncts.data[i]);
    part->size += leader == i ? splitter->sizes.data[i] : 0;
  }
  map_free(&places);
  Part *parts = query->parts.data;
  for (uint32_t i = 1; i < query->parts.size; i++)
    for (uint32_t j = i; j && parts[j - 1].size < parts[j].size; j--)
      SWAP(Part, parts[j - 1], parts[j]);
}

/* A trigger such as (select a i) matches terms that share no name with its quantifier. Where
 * instances come from triggers alone, a refutation may rest on any conjunct. */
static void join_by_triggers(Splitter *splitter) {
  bool has_variables = false;
  vec_each (conjunct, splitter->conjuncts)
    has_variables |= term_is_open(splitter->terms, conjunct_term(*conjunct));
  if (has_variables && !splitter->terms->options->quantifier_mbqi)
    for (uint32_t i = 1; i < splitter->conjuncts.size; i++)
      join(splitter, 0, i);
}

static void splitter_free(Splitter *splitter) {
  IdVec *const vectors[] = {
      &splitter->conjuncts, &splitter->leaders, &splitter->sizes, &splitter->ties,
      &splitter->symbols,   &splitter->named,   &splitter->users, &splitter->uses,
      &splitter->stack,     &splitter->bodies,
  };
  for (size_t i = 0; i < COUNT_OF(vectors); i++)
    vec_free(*vectors[i]);
  map_free(&splitter->operators);
  map_free(&splitter->confining);
}

Query query_split(Terms *terms, const IdVec *formulas) {
  Query query = {.terms = terms};
  Splitter splitter = {.query = &query, .terms = terms};
  Map seen = {0};
  vec_each (formula, *formulas)
    add_conjuncts(terms, *formula, &seen, &splitter.conjuncts);
  map_free(&seen);
  vec_cover(splitter.ties, terms_count(terms));
  vec_cover(splitter.symbols, terms->symbols.size);
  for (; splitter.current < splitter.conjuncts.size; splitter.current++) {
    vec_push(splitter.leaders, splitter.current);
    vec_push(splitter.sizes, 1);
    visit(&splitter, conjunct_term(splitter.conjuncts.data[splitter.current]));
    while (splitter.bodies.size)
      visit(&splitter, vec_pop(splitter.bodies));
  }
  join_by_confined_sorts(&splitter);
  join_by_triggers(&splitter);
  gather_parts(&splitter);
  splitter_free(&splitter);
  return query;
}

void query_free(Query *query) {
  vec_each (part, query->parts) {
    vec_free(part->conjuncts);
    vec_free(part->ordered);
    numbering_free(&part->numbering);
  }
  vec_free(query->parts);
  map_free(&query->confined);
  query->size = 0;
}

uint32_t query_size(const Query *query, PartSet parts) {
  uint32_t size = 0;
  parts_each (number, parts)
    size += query->parts.data[number].size;
  return size;
}

void query_conjuncts(const Query *query, PartSet parts, IdVec *conjuncts) {
  parts_each (number, parts) {
    const IdVec *own = &query->parts.data[number].conjuncts;
    ids_append(conjuncts, own->data, own->size);
  }
}

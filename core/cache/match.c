#include "cache/match.h"

/* Comparisons for each old term, and candidates for each old conjunct. */
enum { WORK_FACTOR = 16, MOST_CANDIDATES = 32 };

typedef struct Matcher {
  Side old;
  Side fresh;
  const Terms *old_terms;
  const Terms *fresh_terms;
  Renaming renaming;
  IdVec terms;         /* by old term: its counterpart */
  IdVec taken_sorts;   /* by new sort: whether it is a counterpart */
  IdVec taken_symbols; /* likewise */
  IdVec taken_conjuncts;
  VEC(uint32_t *) trail; /* entries of those tables that the present attempt has set */
  IdVec pairs;           /* of terms that are yet to be compared */
  int64_t work;
} Matcher;

static void set(Matcher *matcher, uint32_t *entry, uint32_t value) {
  *entry = value;
  vec_push(matcher->trail, entry);
}

static bool conclude(Matcher *matcher, bool success) {
  for (uint32_t i = 0; !success && i < matcher->trail.size; i++)
    *matcher->trail.data[i] = 0;
  vec_clear(matcher->trail);
  vec_clear(matcher->pairs);
  return success;
}

static bool match_sorts(Matcher *matcher, Sort old, Sort fresh);

static bool match_signatures(Matcher *matcher, Symbol old, Symbol fresh) {
  const SymbolInfo *a = symbol_info(matcher->old_terms, old);
  const SymbolInfo *b = symbol_info(matcher->fresh_terms, fresh);
  bool same = a->kind == b->kind && a->arity == b->arity;
  for (uint32_t i = 0; same && i < a->arity; i++)
    same = match_sorts(matcher, a->domain[i], b->domain[i]);
  return same && match_sorts(matcher, a->range, b->range);
}

static bool match_sorts(Matcher *matcher, Sort old, Sort fresh) {
  if (matcher->renaming.sorts.data[old])
    return matcher->renaming.sorts.data[old] == fresh;
  const SortInfo *a = sort_info(matcher->old_terms, old);
  const SortInfo *b = sort_info(matcher->fresh_terms, fresh);
  if (matcher->taken_sorts.data[fresh] || a->kind != b->kind || a->width != b->width ||
      a->constructors.size != b->constructors.size)
    return false;
  set(matcher, &matcher->renaming.sorts.data[old], fresh);
  set(matcher, &matcher->taken_sorts.data[fresh], true);
  bool same = !a->index ||
              (match_sorts(matcher, a->index, b->index) && match_sorts(matcher, a->cell, b->cell));
  for (uint32_t i = 0; same && i < a->constructors.size; i++)
    same = match_signatures(matcher, a->constructors.data[i], b->constructors.data[i]);
  return same;
}

static void compare_later(Matcher *matcher, Term old, Term fresh) {
  vec_push(matcher->pairs, old);
  vec_push(matcher->pairs, fresh);
}

static bool match_symbols(Matcher *matcher, Symbol old, Symbol fresh) {
  assert(matcher->renaming.symbols.data);
  if (matcher->renaming.symbols.data[old])
    return matcher->renaming.symbols.data[old] == fresh;
  if (matcher->taken_symbols.data[fresh] || !match_signatures(matcher, old, fresh))
    return false;
  set(matcher, &matcher->renaming.symbols.data[old], fresh);
  set(matcher, &matcher->taken_symbols.data[fresh], true);
  const Term body = symbol_info(matcher->old_terms, old)->body;
  if (body)
    compare_later(matcher, body, symbol_info(matcher->fresh_terms, fresh)->body);
  return true;
}

static bool match_heads(Matcher *matcher, const TermInfo *a, const TermInfo *b) {
  if (a->op != b->op || a->arity != b->arity ||
      nameless_payload(matcher->old_terms, a) != nameless_payload(matcher->fresh_terms, b) ||
      !match_sorts(matcher, a->sort, b->sort))
    return false;
  if (op_has((Op)a->op, TRAIT_WORDS))
    return !a->payload || !memcmp(a->args, b->args, a->payload * sizeof(uint32_t));
  return !named_symbol(a) || match_symbols(matcher, a->payload, b->payload);
}

static bool compare_pairs(Matcher *matcher) {
  while (matcher->pairs.size) {
    const Term fresh = vec_pop(matcher->pairs);
    const Term old = vec_pop(matcher->pairs);
    if (matcher->terms.data[old] == fresh)
      continue;
    const TermInfo *a = term_info(matcher->old_terms, old);
    const TermInfo *b = term_info(matcher->fresh_terms, fresh);
    if (matcher->terms.data[old] || --matcher->work < 0 || !match_heads(matcher, a, b))
      return false;
    set(matcher, &matcher->terms.data[old], fresh);
    for (uint32_t i = 0; i < a->arity; i++)
      compare_later(matcher, a->args[i], b->args[i]);
  }
  return true;
}

static bool match_conjuncts(Matcher *matcher, uint32_t old_place, uint32_t fresh_place) {
  const Conjunct old = matcher->old.conjuncts->data[old_place];
  const Conjunct fresh = matcher->fresh.conjuncts->data[fresh_place];
  compare_later(matcher, conjunct_term(old), conjunct_term(fresh));
  if (!conclude(matcher, (old & 1) == (fresh & 1) && compare_pairs(matcher)))
    return false;
  matcher->renaming.conjuncts.data[old_place] = fresh;
  matcher->taken_conjuncts.data[fresh_place] = true;
  return true;
}

/* Offers each old conjunct the free new ones of its colour, the earliest first. */
static void match_by_colour(Matcher *matcher, bool spelled) {
  const Side old = matcher->old;
  const Side fresh = matcher->fresh;
  Map heads = {0};   /* by colour: where in `links` its list starts */
  IdVec links = {0}; /* by place from 1: the next place of that colour; the heads come after */
  colours_paint(old.colours, spelled);
  colours_paint(fresh.colours, spelled);
  vec_cover(links, (size_t)fresh.conjuncts->size + 1);
  for (uint32_t place = fresh.conjuncts->size; place; place--) {
    if (matcher->taken_conjuncts.data[place - 1])
      continue;
    const uint64_t colour = conjunct_colour(fresh.colours, fresh.conjuncts->data[place - 1]);
    if (!map_get(&heads, colour)) {
      map_put(&heads, colour, links.size);
      vec_push(links, 0);
    }
    links.data[place] = links.data[map_get(&heads, colour)];
    links.data[map_get(&heads, colour)] = place;
  }
  for (uint32_t i = 0; i < old.conjuncts->size; i++) {
    if (matcher->renaming.conjuncts.data[i])
      continue;
    uint32_t link = map_get(&heads, conjunct_colour(old.colours, old.conjuncts->data[i]));
    for (int tries = 0; links.data[link] && tries < MOST_CANDIDATES; tries++) {
      const uint32_t place = links.data[link];
      if (match_conjuncts(matcher, i, place - 1)) {
        links.data[link] = links.data[place];
        break;
      }
      link = place;
    }
  }
  map_free(&heads);
  vec_free(links);
}

static bool is_declared_symbol(const Colours *colours, uint32_t name) {
  return name < colours->symbol_count && symbol_info(colours->terms, name)->kind == SYMBOL_DECLARED;
}

/* Pairs the declared symbols of equal colour, which is that of their names. */
static void match_by_name(Matcher *matcher) {
  const Colours *old = matcher->old.colours;
  const Colours *fresh = matcher->fresh.colours;
  Map spelled = {0};
  vec_each (name, fresh->names)
    if (is_declared_symbol(fresh, *name))
      map_put(&spelled, fresh->of_names[*name], *name);
  vec_each (name, old->names)
    if (is_declared_symbol(old, *name) && map_get(&spelled, old->of_names[*name]))
      conclude(matcher, match_symbols(matcher, *name, map_get(&spelled, old->of_names[*name])));
  map_free(&spelled);
}

Renaming match_queries(Side old, Side fresh) {
  Matcher matcher = {
      .old = old,
      .fresh = fresh,
      .old_terms = old.colours->terms,
      .fresh_terms = fresh.colours->terms,
      .work = WORK_FACTOR * (int64_t)old.colours->nodes.size,
  };
  vec_cover(matcher.renaming.sorts, matcher.old_terms->sorts.size);
  vec_cover(matcher.renaming.symbols, matcher.old_terms->symbols.size);
  vec_cover(matcher.renaming.conjuncts, old.conjuncts->size);
  vec_cover(matcher.terms, terms_count(matcher.old_terms));
  vec_cover(matcher.taken_sorts, matcher.fresh_terms->sorts.size);
  vec_cover(matcher.taken_symbols, matcher.fresh_terms->symbols.size);
  vec_cover(matcher.taken_conjuncts, fresh.conjuncts->size);
  match_by_colour(&matcher, true);
  match_by_name(&matcher);
  match_by_colour(&matcher, false);
  vec_free(matcher.terms);
  vec_free(matcher.taken_sorts);
  vec_free(matcher.taken_symbols);
  vec_free(matcher.taken_conjuncts);
  vec_free(matcher.trail);
  vec_free(matcher.pairs);
  return matcher.renaming;
}

void renaming_free(Renaming *renaming) {
  vec_free(renaming->sorts);
  vec_free(renaming->symbols);
  vec_free(renaming->conjuncts);
}

#include "cache/neighbour.h"

#include "cache/match.h"
#include "cache/reader.h"
#include "cache/writer.h"

static const double LEAST_LIKENESS = 0.25;

/* A neighbour may be this many times as large as the query, or as a small one. */
enum { SIZE_FACTOR = 4, SMALL_QUERY = 64 };

/* What an anchor leads to. Its layout is the machine's; on another, the key is not found. */
typedef struct Signpost {
  Key key;
  Sketch sketch;
  uint32_t size;
} Signpost;

static void write_names(const Terms *terms, const Numbering *numbering, Text *entry) {
  vec_each (symbol, numbering->symbols) {
    const char *name = symbol_info(terms, *symbol)->name;
    put_block(entry, name, name ? strlen(name) : 0);
  }
}

static void read_names(Terms *terms, const Numbering *numbering, Cursor *entry) {
  vec_each (symbol, numbering->symbols) {
    const Cursor name = take_block(entry);
    terms->symbols.data[*symbol].name =
        arena_copy_string(&terms->arena, (const char *)name.at, cursor_left(&name));
  }
}

static void adopt_renaming(Neighbour *neighbour, const Numbering *stored, Renaming *renaming) {
  vec_each (sort, stored->sorts)
    vec_push(neighbour->numbering.sorts, *sort <= SORT_REAL ? *sort : renaming->sorts.data[*sort]);
  vec_each (symbol, stored->symbols)
    vec_push(neighbour->numbering.symbols, renaming->symbols.data[*symbol]);
  SWAP(IdVec, neighbour->counterparts, renaming->conjuncts);
  vec_each (counterpart, neighbour->counterparts)
    neighbour->matched += *counterpart != 0;
}

static bool read_neighbour(Neighbour *neighbour, Side asker) {
  Terms *terms = terms_new();
  Numbering stored = {0};
  IdVec conjuncts = {0};
  Cursor entry = cursor_of(&neighbour->entry);
  bool whole = read_conjuncts(&(Reader){.terms = terms, .numbering = &stored}, &entry, &conjuncts);
  read_names(terms, &stored, &entry);
  neighbour->generation = take_number(&entry);
  neighbour->outcome = take_outcome(&entry);
  neighbour->lemmas = entry;
  whole = whole && !entry.failed;
  if (whole) {
    Colours colours = colours_new(terms);
    colours_focus(&colours, &conjuncts);
    Renaming renaming = match_queries((Side){&colours, &conjuncts}, asker);
    adopt_renaming(neighbour, &stored, &renaming);
    renaming_free(&renaming);
    colours_free(&colours);
  }
  vec_free(conjuncts);
  numbering_free(&stored);
  terms_free(terms);
  return whole;
}

static void neighbour_free(Neighbour *neighbour) {
  text_free(&neighbour->entry);
  numbering_free(&neighbour->numbering);
  vec_free(neighbour->counterparts);
  *neighbour = (Neighbour){0};
}

/* Returns how many different signposts it put in `found`, the most promising first. */
static uint32_t follow_anchors(DecorumCache *cache, const Sketch *sketch, uint32_t size,
                               Signpost *found) {
  uint32_t count = 0;
  Text bytes = {0};
  for (uint32_t number = 0; number < SKETCH_ANCHORS; number++) {
    const Key anchor = sketch_anchor(cache, sketch, number);
    if (!cache_get(cache, &anchor, &bytes) || bytes.size != sizeof *found)
      continue;
    memcpy(&found[count], bytes.data, sizeof *found);
    const double likeness = sketch_likeness(sketch, &found[count].sketch);
    bool useful =
        likeness >= LEAST_LIKENESS && found[count].size / SIZE_FACTOR <= MAX(size, SMALL_QUERY);
    for (uint32_t i = 0; i < count; i++)
      useful = useful && memcmp(&found[i].key, &found[count].key, sizeof(Key)) != 0;
    if (!useful)
      continue;
    for (uint32_t i = count++; i && sketch_likeness(sketch, &found[i - 1].sketch) < likeness; i--)
      SWAP(Signpost, found[i - 1], found[i]);
  }
  text_free(&bytes);
  return count;
}

/* A later version in a series of edits has the lemmas of the earlier ones. */
static bool is_better(const Neighbour *a, const Neighbour *b) {
  return a->matched != b->matched ? a->matched > b->matched : a->generation > b->generation;
}

void neighbourhood_find(Neighbourhood *around, DecorumCache *cache, const Query *query,
                        PartSet parts, Colours *colours) {
  query_conjuncts(query, parts, &around->conjuncts);
  colours_focus(colours, &around->conjuncts);
  around->sketch = sketch_of(colours);
  Signpost found[SKETCH_ANCHORS];
  const uint32_t count = follow_anchors(cache, &around->sketch, colours->nodes.size, found);
  Neighbour *neighbours = around->neighbours;
  for (uint32_t i = 0; i < count && around->count < MOST_NEIGHBOURS; i++) {
    Neighbour *next = &neighbours[around->count];
    if (!cache_get(cache, &found[i].key, &next->entry) ||
        !read_neighbour(next, (Side){colours, &around->conjuncts})) {
      neighbour_free(next);
      continue;
    }
    for (uint32_t j = around->count++; j && is_better(&neighbours[j], &neighbours[j - 1]); j--)
      SWAP(Neighbour, neighbours[j - 1], neighbours[j]);
  }
}

void neighbourhood_free(Neighbourhood *around) {
  for (uint32_t i = 0; i < around->count; i++)
    neighbour_free(&around->neighbours[i]);
  vec_free(around->conjuncts);
  around->count = 0;
}

bool neighbour_refutes(const Neighbour *neighbour) {
  const Cursor *uses = &neighbour->outcome.uses;
  if (neighbour->outcome.satisfiable || cursor_left(uses) != neighbour->counterparts.size)
    return false;
  for (uint32_t i = 0; i < neighbour->counterparts.size; i++)
    if (uses->at[i] && !neighbour->counterparts.data[i])
      return false;
  return true;
}

void neighbour_store(const Neighbourhood *around, DecorumCache *cache, const Query *query,
                     const Finding *finding, LemmaWriter *write_lemmas, void *context) {
  Numbering numbering = {0};
  Text entry = {0};
  Writer writer = {.terms = query->terms, .numbering = &numbering};
  write_conjuncts(&writer, &around->conjuncts, &entry);
  write_names(query->terms, &numbering, &entry);
  const Signpost signpost = {cache_key(cache, KEY_NEIGHBOUR, entry.data, entry.size),
                             around->sketch, writer.count};
  put_number(&entry, around->count ? around->neighbours[0].generation + 1 : 0);
  write_outcome(query, finding, &around->conjuncts, &numbering, &entry);
  if (write_lemmas)
    write_lemmas(context, &numbering, &entry);
  cache_put(cache, &signpost.key, &entry);
  for (uint32_t number = 0; number < SKETCH_ANCHORS; number++) {
    const Key anchor = sketch_anchor(cache, &around->sketch, number);
    text_append(&entry, (const char *)&signpost, sizeof signpost);
    cache_put(cache, &anchor, &entry);
  }
  numbering_free(&numbering);
}

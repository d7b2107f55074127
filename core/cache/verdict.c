#include "cache/verdict.h"

#include "cache/writer.h"

void digest_parts(const DecorumCache *cache, Query *query, Colours *colours) {
  Text bytes = {0};
  vec_each (part, query->parts) {
    ids_append(&part->ordered, part->conjuncts.data, part->conjuncts.size);
    colours_focus(colours, &part->ordered);
    colours_order(colours, &part->ordered);
    Writer writer = {.terms = query->terms, .numbering = &part->numbering, .colours = colours};
    bytes.size = 0;
    write_conjuncts(&writer, &part->ordered, &bytes);
    part->digest = cache_key(cache, KEY_PART, bytes.data, bytes.size);
  }
  text_free(&bytes);
}

/* Parts in the order of their digests. */
typedef struct Lineup {
  Part *parts[MOST_PARTS];
  uint32_t count;
  Key key;
} Lineup;

static Lineup line_up(const DecorumCache *cache, const Query *query, PartSet set) {
  Lineup lineup = {0};
  Part **parts = lineup.parts;
  parts_each (number, set) {
    uint32_t place = lineup.count++;
    parts[place] = &query->parts.data[number];
    for (; place && memcmp(&parts[place - 1]->digest, &parts[place]->digest, sizeof(Key)) > 0;
         place--)
      SWAP(Part *, parts[place - 1], parts[place]);
  }
  Key digests[MOST_PARTS];
  for (uint32_t i = 0; i < lineup.count; i++)
    digests[i] = parts[i]->digest;
  lineup.key = cache_key(cache, KEY_VERDICT, digests, lineup.count * sizeof(Key));
  return lineup;
}

Recall verdict_recall(DecorumCache *cache, const Query *query, PartSet parts,
                      Recollection *recollection) {
  const Lineup lineup = line_up(cache, query, parts);
  StoredOutcome outcomes[MOST_PARTS] = {0};
  Text entry = {0};
  Recall recall = RECALL_NOTHING;
  if (cache_get(cache, &lineup.key, &entry)) {
    Cursor cursor = cursor_of(&entry);
    for (uint32_t i = 0; i < lineup.count; i++)
      outcomes[i] = take_outcome(&cursor);
    if (!cursor.failed)
      recall = outcomes[0].satisfiable ? RECALL_MODEL : RECALL_REFUTATION;
  }
  if (recall == RECALL_REFUTATION)
    recollection_free(recollection);
  for (uint32_t i = 0; recall && i < lineup.count; i++)
    recollection_add(recollection, &outcomes[i], &lineup.parts[i]->ordered,
                     &lineup.parts[i]->numbering);
  text_free(&entry);
  return recall;
}

void verdict_store(DecorumCache *cache, Query *query, PartSet parts, const Finding *finding) {
  const Lineup lineup = line_up(cache, query, parts);
  Text entry = {0};
  for (uint32_t i = 0; i < lineup.count; i++)
    write_outcome(query, finding, &lineup.parts[i]->ordered, &lineup.parts[i]->numbering, &entry);
  cache_put(cache, &lineup.key, &entry);
}

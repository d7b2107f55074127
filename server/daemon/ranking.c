#include "server/daemon/ranking.h"

static size_t count_of(const Ranking *ranking) {
  return ranking->ranks.size / sizeof(Rank *);
}

static Rank *at(const Ranking *ranking, size_t place) {
  return ((Rank **)ranking->ranks.data)[place - 1];
}

static void put(Ranking *ranking, Rank *rank, size_t place) {
  ((Rank **)ranking->ranks.data)[place - 1] = rank;
  rank->place = place;
}

static bool precedes(const Rank *a, const Rank *b) {
  return a->key != b->key ? a->key < b->key : a->entry < b->entry;
}

/* Puts `rank` where it belongs, starting from the vacant `place`. */
static void sift(Ranking *ranking, Rank *rank, size_t place) {
  for (; place > 1 && precedes(rank, at(ranking, place / 2)); place /= 2)
    put(ranking, at(ranking, place / 2), place);
  const size_t count = count_of(ranking);
  for (size_t child = 2 * place; child <= count; child = 2 * place) {
    child += child < count && precedes(at(ranking, child + 1), at(ranking, child));
    if (!precedes(at(ranking, child), rank))
      break;
    put(ranking, at(ranking, child), place);
    place = child;
  }
  put(ranking, rank, place);
}

Rank *ranking_first(const Ranking *ranking) {
  return count_of(ranking) ? at(ranking, 1) : NULL;
}

void ranking_set(Ranking *ranking, Rank *rank, uint64_t key) {
  if (!rank->place) {
    buffer_append(&ranking->ranks, &rank, sizeof(Rank *));
    rank->place = count_of(ranking);
    rank->entry = ranking->entries++;
  }
  rank->key = key;
  sift(ranking, rank, rank->place);
}

void ranking_remove(Ranking *ranking, Rank *rank) {
  if (!rank->place)
    return;
  Rank *last = at(ranking, count_of(ranking));
  ranking->ranks.size -= sizeof(Rank *);
  if (last != rank)
    sift(ranking, last, rank->place);
  rank->place = 0;
}

void ranking_free(Ranking *ranking) {
  buffer_free(&ranking->ranks);
}

/* A binary heap whose nodes lie inside its items. The lowest key is first, and of equal keys the
 * one that entered first. A zeroed ranking is empty. */
#ifndef DECORUM_SERVER_RANKING_H
#define DECORUM_SERVER_RANKING_H

#include "protocol/buffer.h"

typedef struct Rank {
  size_t place; /* from 1; zero while the item is not ranked */
  uint64_t key;
  uint64_t entry;
} Rank;

typedef struct Ranking {
  Buffer ranks; /* of Rank pointers */
  uint64_t entries;
} Ranking;

#define RANKED_ITEM(rank, Type, member) ((Type *)((char *)(rank)-offsetof(Type, member)))

/* NULL if it is empty. */
Rank *ranking_first(const Ranking *ranking);

/* Enters the item, or moves it. */
void ranking_set(Ranking *ranking, Rank *rank, uint64_t key);

/* Does nothing if the item is not ranked. */
void ranking_remove(Ranking *ranking, Rank *rank);
void ranking_free(Ranking *ranking);

#endif

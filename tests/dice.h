/* Seeded pseudo-random numbers, the same on every platform. */
#ifndef DECORUM_TESTS_DICE_H
#define DECORUM_TESTS_DICE_H

#include <stdint.h>

typedef struct Dice {
  uint64_t state;
} Dice;

/* A number from 0 to sides - 1. */
static inline uint32_t roll(Dice *dice, uint32_t sides) {
  dice->state = dice->state * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)((dice->state >> 32) * sides >> 32);
}

#endif

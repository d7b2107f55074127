/* The integers modulo n, as a user's theory.
 *
 * The sort is Mod, with the constants mod.zero and mod.one and the functions mod.add, mod.mul and
 * mod.neg. It has exactly n elements, so it is not stably infinite, and Nelson-Oppen combination
 * with sets or arrays would be wrong.
 */
#ifndef MODULAR_H
#define MODULAR_H

#include <decorum_theory.h>

typedef struct Modular {
  DecorumTheorySort sort;
  DecorumTheory theory;
} Modular;

/* The theory points into `modular`, which must not move. `modulus` is at least one. */
void modular_init(Modular *modular, uint32_t modulus);

#endif

/* Terms that a client has seen to be true of a model. A text that is added again is kept once, so
 * asking for the same values over and over takes no more memory. Zeroed, it is empty. */
#ifndef DECORUM_SERVER_PINS_H
#define DECORUM_SERVER_PINS_H

#include "protocol/buffer.h"

typedef struct Pins {
  Buffer text;
  Buffer slots; /* a hash table of the pieces of `text`, at most half full */
  size_t count;
} Pins;

void pins_add(Pins *pins, Span piece);
Pins pins_copy(const Pins *pins);
void pins_free(Pins *pins);

static inline size_t pins_memory(const Pins *pins) {
  return pins->text.capacity + pins->slots.capacity;
}

#endif

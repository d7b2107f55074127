#ifndef DECORUM_CLIENT_CLOCK_H
#define DECORUM_CLIENT_CLOCK_H

#include <stdint.h>

/* Monotonic. */
double now_ms(void);
void pause_ms(unsigned milliseconds);

static inline uint64_t now_whole_ms(void) {
  return (uint64_t)now_ms();
}

#endif

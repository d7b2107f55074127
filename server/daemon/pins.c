#include "server/daemon/pins.h"

#include "server/daemon/hash.h"

typedef struct Slot {
  uint64_t hash;
  size_t start;
  size_t size; /* zero in a free slot */
} Slot;

static size_t slot_count(const Buffer *slots) {
  return slots->size / sizeof(Slot);
}

/* The slot of that piece, or else the free one where it belongs. */
static Slot *find(const Pins *pins, uint64_t hash, Span piece) {
  for (uint64_t probe = hash;; probe++) {
    Slot *slot = (Slot *)pins->slots.data + probe % slot_count(&pins->slots);
    if (!slot->size || (slot->hash == hash &&
                        span_equal((Span){pins->text.data + slot->start, slot->size}, piece)))
      return slot;
  }
}

static void grow(Pins *pins) {
  Buffer old = pins->slots;
  const size_t bytes = old.size ? 2 * old.size : 2 * sizeof(Slot);
  pins->slots = (Buffer){allocate_zeroed(bytes), bytes, bytes};
  for (size_t i = 0; old.data && i < slot_count(&old); i++) {
    const Slot *slot = (const Slot *)old.data + i;
    if (slot->size)
      *find(pins, slot->hash, (Span){pins->text.data + slot->start, slot->size}) = *slot;
  }
  buffer_free(&old);
}

void pins_add(Pins *pins, Span piece) {
  if (!piece.size)
    return;
  if (!pins->slots.data || 2 * pins->count >= slot_count(&pins->slots))
    grow(pins);
  const uint64_t hash = hash_of(piece);
  Slot *slot = find(pins, hash, piece);
  if (slot->size)
    return;
  *slot = (Slot){hash, pins->text.size, piece.size};
  buffer_span_append(&pins->text, piece);
  pins->count++;
}

Pins pins_copy(const Pins *pins) {
  Pins copy = {.count = pins->count};
  buffer_assign(&copy.text, buffer_span(&pins->text));
  buffer_assign(&copy.slots, buffer_span(&pins->slots));
  return copy;
}

void pins_free(Pins *pins) {
  buffer_free(&pins->text);
  buffer_free(&pins->slots);
  pins->count = 0;
}

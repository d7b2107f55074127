#include "server/daemon/hash.h"

#include <sodium.h>

uint64_t hash_of(Span text) {
  static unsigned char key[crypto_shorthash_KEYBYTES];
  static bool drawn;
  if (!drawn)
    crypto_shorthash_keygen(key);
  drawn = true;
  uint64_t hash = 0;
  _Static_assert(sizeof hash == crypto_shorthash_BYTES, "SipHash has 64 bits");
  crypto_shorthash((unsigned char *)&hash, (const unsigned char *)text.data, text.size, key);
  return hash;
}

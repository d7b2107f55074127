#include "clients/batch/queue/digest.h"

void digest_begin(Digester *digester) {
  crypto_generichash_init(digester, NULL, 0, DIGEST_BYTES);
}

void digest_add(Digester *digester, Span text) {
  unsigned char size[sizeof(uint64_t)];
  for (size_t i = 0; i < sizeof size; i++)
    size[i] = (unsigned char)((uint64_t)text.size >> 8 * i);
  crypto_generichash_update(digester, size, sizeof size);
  if (text.size)
    crypto_generichash_update(digester, (const unsigned char *)text.data, text.size);
}

Digest digest_end(Digester *digester) {
  unsigned char bytes[DIGEST_BYTES];
  Digest digest;
  crypto_generichash_final(digester, bytes, sizeof bytes);
  sodium_bin2hex(digest.text, sizeof digest.text, bytes, sizeof bytes);
  return digest;
}

Digest digest_of(Span text) {
  Digester digester;
  digest_begin(&digester);
  digest_add(&digester, text);
  return digest_end(&digester);
}

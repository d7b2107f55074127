#include "util/memory.h"

#include <stdio.h>
#include <string.h>

_Noreturn void memory_exhausted(void) {
  (void)fputs("decorum: out of memory\n", stderr);
  _Exit(MEMORY_EXIT_STATUS);
}

static void *checked(void *block) {
  if (!block)
    memory_exhausted();
  return block;
}

static size_t byte_count(size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes))
    memory_exhausted();
  return bytes ? bytes : 1;
}

void *memory_allocate(size_t count, size_t size) {
  return checked(malloc(byte_count(count, size)));
}

void *memory_zeroed(size_t count, size_t size) {
  return checked(calloc(count ? count : 1, size));
}

void *memory_resize(void *block, size_t count, size_t size) {
  return block ? checked(realloc(block, byte_count(count, size))) : memory_allocate(count, size);
}

char *memory_copy_string(const char *text) {
  return checked(strdup(text));
}

#include "util/memory.h"

#include <gmp.h>
#include <stdbool.h>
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

/* GMP's own allocator aborts when it is refused. These take its place, and call malloc as it does,
 * so numbers that exist already stay valid. A program that has given GMP an allocator keeps it. */

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): exported by GMP */
void *__gmp_default_allocate(size_t size);

static void *allocate_for_gmp(size_t size) {
  return memory_allocate(size, 1);
}

static void *resize_for_gmp(void *block, size_t old_size, size_t size) {
  (void)old_size;
  return memory_resize(block, size, 1);
}

static bool gmp_allocates_with(void *(*allocate)(size_t)) {
  void *(*current)(size_t) = NULL;
  mp_get_memory_functions(&current, NULL, NULL);
  return current == allocate;
}

/* On loading, which in most programs is before there is a second thread. */
__attribute__((constructor)) static void serve_gmp(void) {
  if (gmp_allocates_with(__gmp_default_allocate))
    mp_set_memory_functions(allocate_for_gmp, resize_for_gmp, NULL);
}

/* GMP may outlive a plug-in that holds this library. */
__attribute__((destructor)) static void leave_gmp(void) {
  if (gmp_allocates_with(allocate_for_gmp))
    mp_set_memory_functions(NULL, NULL, NULL);
}

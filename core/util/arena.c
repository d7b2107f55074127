#include "util/arena.h"

#include "util/memory.h"

#include <string.h>

enum { FIRST_CHUNK = 4096, LARGEST_CHUNK = 1 << 20, ALIGNMENT = 8 };

typedef struct ArenaChunk {
  struct ArenaChunk *older;
  _Alignas(ALIGNMENT) char bytes[];
} ArenaChunk;

static void add_chunk(Arena *arena, size_t bytes) {
  const size_t doubled = MAX(2 * arena->capacity, (size_t)FIRST_CHUNK);
  const size_t usual = MIN(doubled, (size_t)LARGEST_CHUNK);
  arena->capacity = MAX(usual, bytes);
  ArenaChunk *chunk = memory_allocate(1, sizeof(ArenaChunk) + arena->capacity);
  chunk->older = arena->chunk;
  arena->chunk = chunk;
  arena->used = 0;
}

void *arena_allocate(Arena *arena, size_t bytes) {
  bytes = (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
  if (!arena->chunk || bytes > arena->capacity - arena->used)
    add_chunk(arena, bytes);
  void *block = arena->chunk->bytes + arena->used;
  arena->used += bytes;
  return block;
}

void *arena_copy(Arena *arena, const void *source, size_t bytes) {
  void *block = arena_allocate(arena, bytes);
  if (bytes)
    memcpy(block, source, bytes);
  return block;
}

char *arena_copy_string(Arena *arena, const char *text, size_t length) {
  char *copy = arena_allocate(arena, length + 1);
  if (length)
    memcpy(copy, text, length);
  copy[length] = '\0';
  return copy;
}

void arena_free(Arena *arena) {
  while (arena->chunk) {
    ArenaChunk *older = arena->chunk->older;
    free(arena->chunk);
    arena->chunk = older;
  }
  *arena = (Arena){0};
}

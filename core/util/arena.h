/* Bump allocation. Blocks never move and are freed together. A zeroed arena is empty. */
#ifndef DECORUM_UTIL_ARENA_H
#define DECORUM_UTIL_ARENA_H

#include <stddef.h>

typedef struct Arena {
  struct ArenaChunk *chunk; /* the newest, which links to the older ones */
  size_t used;              /* bytes taken from it */
  size_t capacity;
} Arena;

/* Uninitialised and aligned to eight bytes. */
void *arena_allocate(Arena *arena, size_t bytes);
void *arena_copy(Arena *arena, const void *source, size_t bytes);

/* Adds the terminating NUL. */
char *arena_copy_string(Arena *arena, const char *text, size_t length);
void arena_free(Arena *arena);

#endif

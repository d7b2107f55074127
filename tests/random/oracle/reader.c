#include "oracle.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Alignas(16) char memory[1 << 26];
static size_t used;

void *allocate(size_t bytes) {
  bytes = (bytes + 15) & ~(size_t)15;
  if (used + bytes > sizeof memory)
    abort();
  used += bytes;
  return memset(memory + used - bytes, 0, bytes);
}

void release_all(void) {
  used = 0;
}

static int next_visible(void) {
  for (;;) {
    int c = getchar_unlocked();
    if (c == ';')
      while (c != '\n' && c != EOF)
        c = getchar_unlocked();
    if (!isspace(c))
      return c;
  }
}

static const char *read_atom(int c) {
  char text[256];
  size_t length = 0;
  const int quote = c == '|' || c == '"' ? c : 0;
  if (quote)
    c = getchar_unlocked();
  while (c != EOF && (quote ? c != quote : !isspace(c) && c != '(' && c != ')')) {
    if (length < sizeof text)
      text[length++] = (char)c;
    c = getchar_unlocked();
  }
  if (!quote)
    (void)ungetc(c, stdin);
  return memcpy(allocate(length + 1), text, length);
}

static Sexp *read_from(int c) {
  Sexp *sexp = allocate(sizeof *sexp);
  if (c != '(') {
    sexp->atom = read_atom(c);
    return sexp;
  }
  int capacity = 0;
  while ((c = next_visible()) != ')' && c != EOF) {
    if (sexp->count == capacity) {
      capacity = 2 * capacity + 4;
      Sexp **items = allocate((size_t)capacity * sizeof(Sexp *));
      for (int i = 0; i < sexp->count; i++)
        items[i] = sexp->items[i];
      sexp->items = items;
    }
    sexp->items[sexp->count++] = read_from(c);
  }
  return sexp;
}

Sexp *read_sexp(void) {
  int c = next_visible();
  while (c == ')')
    c = next_visible();
  return c == EOF ? NULL : read_from(c);
}

const Sexp *item(const Sexp *list, int position) {
  if (position >= list->count)
    reject("a list is too short");
  return list->items[position];
}

const char *atom_of(const Sexp *sexp) {
  if (!sexp->atom)
    reject("a symbol is missing");
  return sexp->atom;
}

bool is_atom(const Sexp *sexp, const char *text) {
  return sexp->atom && !strcmp(sexp->atom, text);
}

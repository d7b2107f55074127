#include "arguments.h"

#include "options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int refusal_status = EXIT_USAGE;

_Noreturn void refuse(const char *problem, const char *argument) {
  (void)fprintf(stderr, "decorum: %s ", problem);
  for (; *argument; argument++)
    (void)fputc((unsigned char)*argument < ' ' || *argument == '\x7f' ? '?' : *argument, stderr);
  (void)fputs("\nTry 'decorum --help'.\n", stderr);
  exit(refusal_status);
}

bool is(const Arguments *arguments, const char *flag) {
  return !strcmp(arguments->current, flag);
}

const char *value_of(Arguments *arguments, const char *flag) {
  const size_t length = strlen(flag);
  if (strncmp(arguments->current, flag, length) != 0)
    return NULL;
  const char *rest = arguments->current + length;
  if (flag[length - 1] == ':')
    return rest;
  if (*rest)
    return *rest == '=' ? rest + 1 : NULL;
  if (!*arguments->next)
    refuse("a value must follow", flag);
  return *arguments->next++;
}

uint64_t number_for(const char *flag, const char *value, uint64_t most) {
  char *end = NULL;
  errno = 0;
  const uint64_t number = strtoull(value, &end, 10);
  if (*value < '0' || *value > '9' || *end)
    refuse("expected a whole number for", flag);
  if (errno || number > most)
    refuse("the number is too large for", flag);
  return number;
}

bool number_of(Arguments *arguments, const char *flag, uint64_t most, uint64_t *number) {
  const char *value = value_of(arguments, flag);
  if (value)
    *number = number_for(flag, value, most);
  return value;
}

void *extend(void *items, size_t count, size_t size) {
  items = realloc(items, (count + 1) * size);
  if (!items)
    exit(DECORUM_EXIT_MEMORY);
  return items;
}

char *copy_of(const char *text, size_t length) {
  char *copy = extend(NULL, length, 1);
  copy[length] = '\0';
  return memcpy(copy, text, length);
}

/* Reading a command line, one argument at a time. */
#ifndef DECORUM_CLI_ARGUMENTS_H
#define DECORUM_CLI_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Arguments {
  char **next;
  const char *current;
} Arguments;

/* More than any time or size that makes sense, and too little to overflow when it is scaled. */
#define LARGEST_AMOUNT ((uint64_t)1 << 40)

/* The exit status of `refuse`. */
extern int refusal_status;

/* Ends the process with a message about an argument. */
_Noreturn void refuse(const char *problem, const char *argument);

bool is(const Arguments *arguments, const char *flag);

/* The value in `--flag VALUE`, `--flag=VALUE` or `-flag:VALUE`; NULL for another flag. */
const char *value_of(Arguments *arguments, const char *flag);

/* These refuse what is not a whole number up to `most`. */
uint64_t number_for(const char *flag, const char *value, uint64_t most);
bool number_of(Arguments *arguments, const char *flag, uint64_t most, uint64_t *number);

/* Makes room for one more item. */
void *extend(void *items, size_t count, size_t size);

/* A string of its own. */
char *copy_of(const char *text, size_t length);

#endif

#include "clients/batch/task/flags.h"

#include "clients/batch/task/escape.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void print_help(const CommandLine *line) {
  puts(line->usage);
  for (const Flag *flag = line->flags; flag < line->flags + line->flag_count; flag++) {
    if (flag->name)
      printf("  %s %-*s %s\n", flag->name, 19 - (int)strlen(flag->name), flag->unit, flag->help);
    else
      printf("\n%s\n", flag->help);
  }
  printf("\n%s\n", line->notes);
}

static const Flag *find_flag(const CommandLine *line, Span name) {
  for (const Flag *flag = line->flags; flag < line->flags + line->flag_count; flag++)
    if (flag->name && span_equal(name, span_of(flag->name)))
      return flag;
  complain(line->program, "%.*s is not an option; see %s --help", (int)name.size, name.data,
           line->program);
  exit(EXIT_USAGE);
}

static void set_flag(const CommandLine *line, const Flag *flag, const char *value) {
  if (flag->on && !value) {
    *flag->on = true;
    return;
  }
  if (flag->text && value && *value) {
    *flag->text = value;
    return;
  }
  if (flag->take && value && *value) {
    flag->take(flag->context, value);
    return;
  }
  if (flag->number && span_to_number(span_of(value), flag->most, flag->number) &&
      *flag->number >= flag->least)
    return;
  if (flag->number)
    complain(line->program, "%s takes a number from %" PRIu64 " to %" PRIu64, flag->name,
             flag->least, flag->most);
  else
    complain(line->program, "%s %s value", flag->name, flag->on ? "takes no" : "needs a");
  exit(EXIT_USAGE);
}

size_t flags_parse(const CommandLine *line, int count, char **arguments) {
  size_t operands = 0;
  bool flags_ended = false;
  for (int i = 1; i < count; i++) {
    char *word = arguments[i];
    if (flags_ended || word[0] != '-') {
      arguments[++operands] = word;
    } else if (!strcmp(word, "--")) {
      flags_ended = true;
    } else if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
      print_help(line);
      exit(EXIT_SUCCESS);
    } else if (!strcmp(word, "--version")) {
      printf("%s " DECORUM_VERSION "\n", line->program);
      exit(EXIT_SUCCESS);
    } else {
      const Span name = {word, strcspn(word, "=")};
      const Flag *flag = find_flag(line, name);
      const char *attached = word[name.size] ? word + name.size + 1 : NULL;
      set_flag(line, flag, attached || flag->on ? attached : arguments[++i]);
    }
  }
  return operands;
}

/* A profile as an S-expression. Names and excerpts are string literals, whatever is in them. */
#include "smtlib/command/session.h"

#include <inttypes.h>

static void print_field(Text *text, const char *keyword, const char *content) {
  if (!content)
    return;
  text_format(text, " %s ", keyword);
  print_string(text, content);
}

static void print_assertion(Text *text, const DecorumAssertionCost *cost) {
  text_format(text, "\n    (%s %u", cost->assumed ? ":assumption" : ":assertion", cost->position);
  print_field(text, ":name", cost->name);
  text_format(text, " :instances %" PRIu64 " :matches %" PRIu64 " :decisions %" PRIu64 "\n     ",
              cost->instances, cost->matches, cost->decisions);
  print_field(text, ":text", cost->text);
  text_add_char(text, ')');
}

static void print_quantifier(Text *text, const DecorumQuantifierCost *cost) {
  text_add(text, "\n    (");
  print_string(text, cost->name);
  print_field(text, ":skolemid", cost->skolemid);
  text_format(text, " :instances %" PRIu64 " :matches %" PRIu64 " :generation %u)", cost->instances,
              cost->matches, cost->generation);
}

static void print_loop(Text *text, const DecorumLoop *loop) {
  text_format(text, "\n  :loop (:rounds %u :period %u :instances (", loop->rounds, loop->period);
  for (size_t i = 0; i < loop->instance_count; i++) {
    const DecorumInstance *instance = &loop->instances[i];
    text_add(text, "\n    (");
    print_string(text, instance->quantifier);
    for (size_t j = 0; j < instance->terms.count; j++) {
      text_add_char(text, ' ');
      print_string(text, instance->terms.items[j]);
    }
    text_add_char(text, ')');
  }
  text_add(text, "))");
}

void print_profile(Text *text, const DecorumProfile *profile) {
  text_format(text, "(:profile (\n  :searches %u\n  :assertions (", profile->searches);
  for (size_t i = 0; i < profile->assertion_count; i++)
    print_assertion(text, &profile->assertions[i]);
  text_add(text, ")\n  :quantifiers (");
  for (size_t i = 0; i < profile->quantifier_count; i++)
    print_quantifier(text, &profile->quantifiers[i]);
  text_add(text, ")\n  :theories (");
  for (size_t i = 0; i < profile->theory_count; i++)
    text_format(text, "\n    (%s :inferences %" PRIu64 ")", profile->theories[i].name,
                profile->theories[i].inferences);
  text_add_char(text, ')');
  if (profile->loop.rounds)
    print_loop(text, &profile->loop);
  text_add(text, "))\n");
}

/* get-model, in each dialect. */
#include "smtlib/command/session.h"

static void add_printable(Text *output, const char *before, const char *text, const char *after) {
  text_add(output, before);
  text_append_printable(output, text, strlen(text));
  text_add(output, after);
}

static void print_universe(Text *output, const DecorumUniverse *universe) {
  add_printable(output, "  ; universe of ", universe->sort, ":");
  for (size_t i = 0; i < universe->elements.count; i++)
    add_printable(output, " ", universe->elements.items[i], "");
  text_add_char(output, '\n');
}

static void print_z3_universe(Text *output, const DecorumUniverse *universe) {
  const DecorumTexts elements = universe->elements;
  add_printable(output, "  ;; universe for ", universe->sort, ":\n");
  for (size_t i = 0; i < elements.count; i++)
    text_format(output, "  (declare-fun %s () %s)\n", elements.items[i], universe->sort);
  text_format(output, "  (forall ((x %s))%s", universe->sort, elements.count > 1 ? " (or" : "");
  for (size_t i = 0; i < elements.count; i++)
    text_format(output, " (= x %s)", elements.items[i]);
  text_add(output, elements.count > 1 ? "))\n" : ")\n");
}

static void print_cvc5_universe(Text *output, const DecorumUniverse *universe) {
  add_printable(output, "; cardinality of ", universe->sort, " is ");
  text_format(output, "%zu\n", universe->elements.count);
  for (size_t i = 0; i < universe->elements.count; i++)
    add_printable(output, "; rep: ", universe->elements.items[i], "\n");
}

typedef struct Layout {
  void (*print_universe)(Text *output, const DecorumUniverse *universe);
  const char *indent;
  const char *before_value;
} Layout;

static const Layout layouts[] = {
    [DIALECT_DECORUM] = {print_universe, "  ", " "},
    [DIALECT_Z3] = {print_z3_universe, "  ", "\n    "},
    [DIALECT_CVC5] = {print_cvc5_universe, "", " "},
};

static void print_entry(Text *output, const Layout *layout, const DecorumEntry *entry) {
  text_add(output, layout->indent);
  text_add(output, "(define-fun ");
  print_symbol(output, entry->name);
  text_add(output, " (");
  for (size_t i = 0; i < entry->parameter_count; i++)
    text_format(output, "%s(%s %s)", i ? " " : "", entry->parameters[i].name,
                entry->parameters[i].sort);
  text_add(output, ") ");
  text_add(output, entry->sort);
  text_add(output, layout->before_value);
  text_add(output, entry->value);
  text_add(output, ")\n");
}

static void add_to_string(Text *output, const char *text) {
  for (; *text; text++) {
    if (*text == '"')
      text_add_char(output, '"');
    text_add_char(output, *text);
  }
}

/* One string literal of several lines, in which names have no bars. */
static bool print_tables(Decorum *session) {
  Text *output = &session->output;
  DecorumModel model;
  if (!query_model_tables(session, &model))
    return false;
  text_add_char(output, '"');
  for (size_t i = 0; i < model.entry_count; i++) {
    text_add(output, i ? "\n" : "");
    add_to_string(output, model.entries[i].name);
    text_add(output, " -> ");
    add_to_string(output, model.entries[i].value);
  }
  text_add(output, "\"\n");
  return true;
}

bool print_model(Decorum *session) {
  if (session->parser.dialect == DIALECT_Z3 && session->options.model_v2)
    return print_tables(session);
  const Layout *layout = &layouts[session->parser.dialect];
  DecorumModel model;
  if (!query_model(session, &model))
    return false;
  text_add(&session->output, "(\n");
  for (size_t i = 0; i < model.universe_count; i++)
    layout->print_universe(&session->output, &model.universes[i]);
  for (size_t i = 0; i < model.entry_count; i++)
    print_entry(&session->output, layout, &model.entries[i]);
  text_add(&session->output, ")\n");
  return true;
}

bool command_get_model(Decorum *session) {
  return next_close(&session->parser) && print_model(session);
}

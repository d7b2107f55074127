/* Terms are graphs, and their plain text can be exponentially longer. Where it is much longer, each
 * closed subterm with several uses gets a name from a `let`. */
#include "smtlib/print.h"

enum { PLAIN_SIZE = 512, PLAIN_FACTOR = 8 };

typedef struct Printer {
  Parser *parser;
  Text *text;
  IdVec order;    /* all subterms, arguments first */
  Map uses;       /* of each subterm */
  uint64_t edges; /* the size of the graph */
  Map alias;      /* the number in the name of a subterm that has been printed */
  IdVec stack;
} Printer;

/* Variables are printed with their binder, and the argument of fmf.card only names a sort. */
static uint32_t first_printed(const Terms *terms, Term term) {
  if (op_has(term_op(terms, term), TRAIT_BINDER))
    return term_arity(terms, term) - 1;
  return term_op(terms, term) == OP_AT_MOST;
}

static bool is_leaf(const Terms *terms, Term term) {
  return first_printed(terms, term) == term_arity(terms, term);
}

static bool count_uses(Printer *printer, Term root) {
  const Terms *terms = printer->parser->terms;
  vec_push(printer->stack, root);
  while (printer->stack.size) {
    const Term term = vec_pop(printer->stack);
    const uint32_t uses = map_get(&printer->uses, term);
    if (!parser_spend(printer->parser, 1))
      return false;
    map_put(&printer->uses, term, uses + 1);
    printer->edges++;
    if (uses)
      continue;
    vec_push(printer->order, term);
    for (uint32_t i = first_printed(terms, term); i < term_arity(terms, term); i++)
      vec_push(printer->stack, term_arg(terms, term, i));
  }
  ids_sort(printer->order.data, printer->order.size);
  return true;
}

static bool can_share(const Printer *printer, Term term) {
  const Terms *terms = printer->parser->terms;
  return !is_leaf(terms, term) && !term_is_open(terms, term) && map_get(&printer->uses, term) > 1;
}

/* How many subterms the text would have. It saturates. */
static uint64_t printed_size(const Printer *printer, bool sharing) {
  const Terms *terms = printer->parser->terms;
  Map sizes = {0};
  uint64_t shared = 0;
  uint64_t size = 0;
  vec_each (term, printer->order) {
    size = 1;
    for (uint32_t i = first_printed(terms, *term); i < term_arity(terms, *term); i++)
      size += map_get(&sizes, term_arg(terms, *term, i));
    size = MIN(size, (uint64_t)UINT32_MAX);
    const bool named = sharing && can_share(printer, *term);
    shared += named ? size : 0;
    map_put(&sizes, *term, named ? 1 : (uint32_t)size);
  }
  map_free(&sizes);
  return shared + size;
}

/* NO_TERM on the stack is a closing parenthesis. */
static bool print_tree(Printer *printer, Term root) {
  const Terms *terms = printer->parser->terms;
  Text *text = printer->text;
  vec_push(printer->stack, root);
  while (printer->stack.size) {
    const Term term = vec_pop(printer->stack);
    if (term != root)
      text_add_char(text, term ? ' ' : ')');
    if (!term)
      continue;
    if (map_get(&printer->alias, term)) {
      text_format(text, "_let_%u", map_get(&printer->alias, term));
      continue;
    }
    if (!is_leaf(terms, term)) {
      text_add_char(text, '(');
      vec_push(printer->stack, NO_TERM);
      for (uint32_t i = term_arity(terms, term); i > first_printed(terms, term); i--)
        vec_push(printer->stack, term_arg(terms, term, i - 1));
    }
    if (!parser_spend(printer->parser, 2) || !print_head(printer->parser, text, term))
      return false;
  }
  return true;
}

/* Skips the names that the script has declared. */
static uint32_t next_alias(Parser *parser, uint32_t number) {
  const Names *names = &parser->scope->names;
  for (;;) {
    parser->scratch.size = 0;
    text_format(&parser->scratch, "_let_%u", ++number);
    const Name name = names_find(names, parser->scratch.data, parser->scratch.size);
    if (!name || !name_info(names, name)->function)
      return number;
  }
}

static bool print_shared(Printer *printer, Term root) {
  uint32_t number = 0;
  vec_each (term, printer->order) {
    if (!can_share(printer, *term))
      continue;
    number = next_alias(printer->parser, number);
    text_format(printer->text, "(let ((_let_%u ", number);
    if (!print_tree(printer, *term))
      return false;
    text_add(printer->text, ")) ");
    map_put(&printer->alias, *term, number);
  }
  if (!print_tree(printer, root))
    return false;
  for (uint32_t i = 0; i < printer->alias.size; i++)
    text_add_char(printer->text, ')');
  return true;
}

static bool print_graph(Printer *printer, Term root) {
  if (!count_uses(printer, root))
    return false;
  if (printed_size(printer, false) <= PLAIN_SIZE + PLAIN_FACTOR * printer->edges)
    return print_tree(printer, root);
  if (printed_size(printer, true) > 2 * printer->edges + printer->parser->settings->max_expansion)
    return fail_expansion(printer->parser, 0);
  return print_shared(printer, root);
}

bool print_term(Parser *parser, Text *text, Term term) {
  if (is_spelled(parser->terms, term))
    return parser_spend(parser, 1) && print_head(parser, text, term);
  Printer printer = {.parser = parser, .text = text};
  const Term spelled = spell_out(parser, term);
  const bool printed = spelled && print_graph(&printer, spelled);
  vec_free(printer.order);
  map_free(&printer.uses);
  map_free(&printer.alias);
  vec_free(printer.stack);
  return printed;
}

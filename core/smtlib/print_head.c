/* Names, sorts, literals and the heads of applications. */
#include "smtlib/print.h"
#include "term/numeral.h"
#include "theory/theory.h"

/* The standard reserves the names of commands too. A simple symbol is not empty, and has no space.
 */
static bool is_reserved(const char *name, size_t length) {
  static const char words[] =
      " ! _ as let exists forall match par BINARY STRING DECIMAL HEXADECIMAL NUMERAL assert"
      " check-sat check-sat-assuming declare-const declare-datatype declare-datatypes"
      " declare-fun declare-sort define-const define-fun define-fun-rec define-funs-rec"
      " define-sort echo exit get-assertions get-assignment get-info get-model get-option"
      " get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions"
      " set-info set-logic set-option ";
  for (const char *at = strstr(words, name); at; at = strstr(at + 1, name))
    if (at[-1] == ' ' && at[length] == ' ')
      return true;
  return false;
}

void print_symbol(Text *text, const char *name) {
  const size_t length = strlen(name);
  const bool bars = !lexer_is_simple_symbol(name, length) || is_reserved(name, length);
  if (bars)
    text_add_char(text, '|');
  text_append(text, name, length);
  if (bars)
    text_add_char(text, '|');
}

void print_string(Text *text, const char *content) {
  text_add_char(text, '"');
  for (;;) {
    const size_t length = strcspn(content, "\"");
    text_append_printable(text, content, length);
    if (!content[length])
      break;
    text_add(text, "\"\"");
    content += length + 1;
  }
  text_add_char(text, '"');
}

/* Pushes a container's parts, above NO_SORT for its closing parenthesis. */
static void print_sort_head(Text *text, const Terms *terms, Sort sort, IdVec *stack) {
  const SortInfo *info = sort_info(terms, sort);
  const SortClass *class = sort_class_table[info->kind];
  if (class->indexed) {
    text_format(text, "(_ %s %u)", class->name, info->width);
    return;
  }
  const bool compound = info->index || info->tuple;
  text_add(text, compound ? "(" : "");
  text_add(text, info->name ? info->name : class->name);
  if (!compound)
    return;
  vec_push(*stack, NO_SORT);
  if (info->index && !class->cell)
    vec_push(*stack, info->cell);
  uint32_t count = 0;
  const Sort *components = sort_components(terms, info->tuple ? &sort : &info->index, &count);
  while (count)
    vec_push(*stack, components[--count]);
}

static bool write_sort(Text *text, const Terms *terms, Sort sort, size_t limit, Budget *budget) {
  const size_t start = text->size;
  IdVec stack = {0};
  print_sort_head(text, terms, sort, &stack);
  while (stack.size && text->size - start <= limit && !(budget && budget_spend(budget, 1))) {
    const Sort part = vec_pop(stack);
    text_add_char(text, part ? ' ' : ')');
    if (part)
      print_sort_head(text, terms, part, &stack);
  }
  const bool whole = !stack.size;
  vec_free(stack);
  return whole;
}

bool print_sort(Text *text, const Terms *terms, Sort sort, size_t limit) {
  return write_sort(text, terms, sort, limit, NULL);
}

bool print_whole_sort(Parser *parser, Text *text, Sort sort) {
  const size_t start = text->size;
  const size_t limit = MAX(parser->settings->max_expansion, 1U << 16);
  const bool whole = write_sort(text, parser->terms, sort, limit, parser->budget);
  return parser_spend(parser, (uint32_t)((text->size - start) / 8)) &&
         (whole || fail_expansion(parser, 0));
}

static bool finish_ascription(Parser *parser, Text *text, Sort sort) {
  text_add_char(text, ' ');
  const bool printed = print_whole_sort(parser, text, sort);
  text_add_char(text, ')');
  return printed;
}

/* The operands of the - and / in a numeral have the numeral's sort. */
static bool takes_operands(const Terms *terms, const SymbolInfo *function, Term term) {
  for (uint32_t i = 0; i < function->arity; i++) {
    const Term operand = term_is_numeral(terms, term) ? term : term_arg(terms, term, i);
    if (!sort_fits(term_sort(terms, operand), function->domain[i]))
      return false;
  }
  return true;
}

/* Whether the bare name of an operator would mean something that the script has declared. Any
 * constructor with as many fields counts, since the sorts of those may be parameters. */
static bool is_hidden(const Scope *scope, const char *text, uint32_t arity, Term term) {
  const Name name = names_find(&scope->names, text, strlen(text));
  uint32_t binding = name ? name_info(&scope->names, name)->function : 0;
  for (; binding; binding = scope_binding(scope, binding)->older) {
    const Symbol symbol = scope_binding(scope, binding)->symbol;
    const SymbolInfo *info = symbol ? symbol_info(scope->terms, symbol) : NULL;
    if (info && info->arity == arity &&
        (info->kind == SYMBOL_CONSTRUCTOR || takes_operands(scope->terms, info, term)))
      return true;
  }
  return false;
}

static bool print_operator(Parser *parser, Text *text, const char *name, uint32_t arity,
                           Term term) {
  const bool ascribed = is_hidden(parser->scope, name, arity, term);
  text_add(text, ascribed ? "(as " : "");
  text_add(text, name);
  return !ascribed || finish_ascription(parser, text, term_sort(parser->terms, term));
}

static bool open_arithmetic(Parser *parser, Text *text, const char *name, uint32_t arity,
                            Term numeral) {
  text_add_char(text, '(');
  const bool printed = print_operator(parser, text, name, arity, numeral);
  text_add_char(text, ' ');
  return printed;
}

static void print_magnitude(Text *text, mpz_srcptr number, bool real) {
  char *digits = text_reserve(text, mpz_sizeinbase(number, 10) + 1);
  text->size += strlen(mpz_get_str(digits, 10, number));
  if (real)
    text_add(text, ".0");
}

static bool print_numeral(Parser *parser, Text *text, Term numeral) {
  const Terms *terms = parser->terms;
  mpq_t value;
  mpq_init(value);
  term_numeral_to_mpq(terms, numeral, value);
  const bool negative = mpq_sgn(value) < 0;
  const bool fraction = mpz_cmp_ui(mpq_denref(value), 1) != 0;
  /* cvc5 writes (/ (- 1) 3) where the others write (- (/ 1.0 3.0)). */
  const bool of_integers = fraction && parser->dialect == DIALECT_CVC5;
  mpq_abs(value, value);
  const bool opened = (!of_integers || open_arithmetic(parser, text, "/", 2, numeral)) &&
                      (!negative || open_arithmetic(parser, text, "-", 1, numeral)) &&
                      (!fraction || of_integers || open_arithmetic(parser, text, "/", 2, numeral));
  print_magnitude(text, mpq_numref(value), term_sort(terms, numeral) == SORT_REAL && !of_integers);
  if (fraction) {
    text_add(text, negative && of_integers ? ") " : " ");
    print_magnitude(text, mpq_denref(value), !of_integers);
    text_add_char(text, ')');
  }
  text_add(text, negative && !of_integers ? ")" : "");
  mpq_clear(value);
  return opened;
}

/* The name keeps of the sort only what needs no bars: (as @Pair_Int_0 (Pair Int)), or for Z3's
 * clients Pair_Int!val!0. */
static bool print_element(Parser *parser, Text *text, Term element) {
  const Sort sort = term_sort(parser->terms, element);
  const bool bare = parser->dialect == DIALECT_Z3;
  const size_t start = text->size;
  text_add(text, bare ? "" : "(as @");
  for (const char *at = sort_info(parser->terms, sort)->name; *at; at++) {
    if (text->size == start ? lexer_is_simple_symbol(at, 1)
                            : lexer_is_simple_symbol((char[]){'@', *at}, 2))
      text_add_char(text, *at);
    else if (*at == ' ')
      text_add_char(text, '_');
  }
  text_add(text, bare ? "!val!" : "_");
  text_add_number(text, term_payload(parser->terms, permutation_image(&parser->shown, element)));
  return bare || finish_ascription(parser, text, sort);
}

/* Clients decode values without their sorts, and take these bare names for the operators. */
static bool looks_like_value_operator(const SymbolInfo *constructor) {
  const Signature *known = constructor->arity ? signature_named(constructor->name) : NULL;
  return known && known->min_arity == constructor->arity && op_has(known->op, TRAIT_IN_VALUES) &&
         !strcmp(operator_table[known->op].name, constructor->name);
}

static bool needs_ascription(const Scope *scope, const SymbolInfo *symbol) {
  if (symbol->kind == SYMBOL_VARIABLE || symbol->kind == SYMBOL_SELECTOR ||
      (symbol->kind == SYMBOL_CONSTRUCTOR && sort_info(scope->terms, symbol->range)->tuple))
    return false;
  if (symbol->kind == SYMBOL_CONSTRUCTOR) {
    const FamilyInfo *family = scope_family(scope, scope_family_of(scope, symbol->range));
    if (!scope->constructors.data[family->first_constructor + symbol->position].inferable ||
        looks_like_value_operator(symbol))
      return true;
  }
  const Name name = names_find(&scope->names, symbol->name, strlen(symbol->name));
  const uint32_t newest = name ? name_info(&scope->names, name)->function : 0;
  return newest && scope_binding(scope, newest)->older;
}

static bool print_function(Parser *parser, Text *text, Symbol symbol) {
  const SymbolInfo *info = symbol_info(parser->terms, symbol);
  if (!info->name && info->kind == SYMBOL_SELECTOR) {
    text_format(text, "(_ tuple.select %u)", info->position);
    return true;
  }
  if (!info->name) {
    text_format(text, "@w%u", symbol);
    return true;
  }
  const bool ascribed = needs_ascription(parser->scope, info);
  text_add(text, ascribed ? "(as " : "");
  print_symbol(text, info->name);
  return !ascribed || finish_ascription(parser, text, info->range);
}

static bool print_binder(Parser *parser, Text *text, Term term) {
  const Terms *terms = parser->terms;
  text_format(text, "%s (", operator_table[term_op(terms, term)].name);
  for (uint32_t i = 0; i + 1 < term_arity(terms, term); i++) {
    const SymbolInfo *variable = symbol_info(terms, term_payload(terms, term_arg(terms, term, i)));
    text_add(text, i ? " (" : "(");
    print_symbol(text, variable->name);
    if (!finish_ascription(parser, text, variable->range))
      return false;
  }
  text_add_char(text, ')');
  return true;
}

/* Z3 writes a word of whole nibbles in hexadecimal. Rewrites the literal that ends the text. */
static void shorten_binary_literal(Text *text, size_t start) {
  char *literal = text->data + start;
  const size_t size = text->size - start;
  if (size < 2 || memcmp(literal, "#b", 2) != 0 || (size - 2) % 4)
    return;
  literal[1] = 'x';
  text->size = start + 2;
  for (const char *bits = literal + 2; bits < literal + size; bits += 4) {
    const int nibble = (bits[0] & 1) << 3 | (bits[1] & 1) << 2 | (bits[2] & 1) << 1 | (bits[3] & 1);
    text->data[text->size++] = "0123456789abcdef"[nibble];
  }
}

bool print_head(Parser *parser, Text *text, Term term) {
  const Terms *terms = parser->terms;
  const Op op = term_op(terms, term);
  const char *name = operator_table[op].name;
  const uint32_t payload = term_payload(terms, term);
  const size_t start = text->size;
  if (theory_of_op(op)->print_head && theory_of_op(op)->print_head(terms, term, text)) {
    if (parser->dialect == DIALECT_Z3)
      shorten_binary_literal(text, start);
    return parser_spend(parser, (uint32_t)((text->size - start) / 8));
  }
  if (op_has(op, TRAIT_SYMBOL))
    return print_function(parser, text, payload);
  if (op_has(op, TRAIT_BINDER))
    return print_binder(parser, text, term);
  if (op_has(op, TRAIT_ASCRIBED)) {
    text_format(text, "(as %s", name);
    return finish_ascription(parser, text, term_sort(terms, term));
  }
  if (op_has(op, TRAIT_INDEXED)) {
    text_format(text, "(_ %s %u)", name, payload);
    return true;
  }
  switch (op) {
  case OP_ELEMENT:
    return print_element(parser, text, term);
  case OP_NUMERAL:
    return print_numeral(parser, text, term) && parser_spend(parser, 16 * payload);
  case OP_PARAMETER:
    if (parser->dialect == DIALECT_CVC5)
      text_format(text, "_arg_%u", payload + 1);
    else
      text_format(text, "x!%u", payload);
    return true;
  case OP_IS:
    text_add(text, "(_ is ");
    print_symbol(text, symbol_info(terms, payload)->name);
    text_add_char(text, ')');
    return true;
  case OP_AT_MOST:
    text_format(text, "(_ %s %s %u)", name,
                sort_info(terms, term_sort(terms, term_arg(terms, term, 0)))->name, payload);
    return true;
  default:
    return print_operator(parser, text, name ? name : "@internal", term_arity(terms, term), term);
  }
}

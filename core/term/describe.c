#include "term/describe.h"

#include "term/numeral.h"

enum { DEPTH = 4, ARGUMENTS = 8, WORDS = 4 };

static void describe_head(Text *text, const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  const char *name = operator_table[info->op].name;
  if (op_has(info->op, TRAIT_SYMBOL) && symbol_info(terms, info->payload)->name) {
    name = symbol_info(terms, info->payload)->name;
    text_append_printable(text, name, strlen(name));
  } else if (info->op == OP_NUMERAL && info->payload <= WORDS) {
    mpq_t value;
    mpq_init(value);
    term_numeral_to_mpq(terms, term, value);
    text->size += strlen(mpq_get_str(text_reserve(text, 10 * WORDS + 3), 10, value));
    mpq_clear(value);
  } else if (op_has(info->op, TRAIT_WORDS) && info->payload <= WORDS) {
    text_add(text, info->payload ? "#x" : "#x0");
    for (uint32_t i = info->payload; i-- > 0;)
      text_format(text, i + 1 < info->payload ? "%08x" : "%x", info->args[i]);
  } else if (name) {
    text_format(text, info->payload ? "%s:%u" : "%s", name, info->payload);
  } else {
    text_format(text, "#%u", term);
  }
}

static void describe(Text *text, const Terms *terms, Term term, unsigned depth) {
  const uint32_t arity = term_arity(terms, term);
  if (arity && !depth) {
    text_format(text, " #%u", term);
    return;
  }
  text_add(text, arity ? " (" : " ");
  describe_head(text, terms, term);
  for (uint32_t i = 0; i < MIN(arity, ARGUMENTS); i++)
    describe(text, terms, term_arg(terms, term, i), depth - 1);
  text_add(text, arity > ARGUMENTS ? " ...)" : arity ? ")" : "");
}

void term_describe(Text *text, const Terms *terms, Term term) {
  describe(text, terms, term, DEPTH);
}

void trace_term(const Terms *terms, Module module, const char *step, Term term) {
  Text text = {0};
  term_describe(&text, terms, term);
  trace_line(terms->options, module, "%s%s", step, text_string(&text));
  text_free(&text);
}

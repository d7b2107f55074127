#include "infer/infer.h"

#include "sat/input.h"

enum { MOST_KEPT_WORDS = 1 << 20 };

const RuleInfo rule_table[RULE_COUNT] = {
#define RULE(id, name, module, lifetime) {name, MODULE_##module, LIFETIME_##lifetime},
#include "catalog/catalog.def"
};

void inferences_release(Inferences *inferences) {
  vec_free(inferences->lemmas);
  map_free(&inferences->known_lemmas);
  for (size_t i = 0; i < CACHED_LIFETIMES; i++)
    vec_free(inferences->kept[i]);
}

static bool traces(const Options *options, Module module) {
  return is_traced(options, module) || is_traced(options, MODULE_INFER);
}

__attribute__((cold)) static void trace_inference(const Terms *terms, const Inference *inference) {
  static const char *const kinds[] = {"clause", "conflict", "propagation", "lemma", "merge"};
  Text text = {0};
  for (uint32_t i = 0; i < inference->count; i++) {
    const uint32_t item = inference->items[i];
    if (inference->kind == INFER_LEMMA || inference->kind == INFER_MERGE)
      term_describe(&text, terms, item);
    else
      text_format(&text, lit_is_negative(item) ? " -%u" : " %u", lit_var(item));
  }
  text_add(&text, inference->hint_count ? " :hints" : "");
  for (uint32_t i = 0; i < inference->hint_count; i++)
    term_describe(&text, terms, inference->hints[i]);
  const RuleInfo *rule = &rule_table[inference->rule];
  trace_line(terms->options, rule->module, "%s %s%s", kinds[inference->kind], rule->name,
             text_string(&text));
  text_free(&text);
}

void infer_name_literal(const Inferences *inferences, Lit lit, Term formula) {
  if (!traces(inferences->terms->options, MODULE_COMBINE))
    return;
  Text step = {0};
  text_format(&step, lit_is_negative(lit) ? "literal -%u" : "literal %u", lit_var(lit));
  trace_term(inferences->terms, MODULE_COMBINE, text_string(&step), formula);
  text_free(&step);
}

static void add_clause(Inferences *inferences, Lifetime lifetime, const Lit *lits, uint32_t count) {
  assert(lifetime != LIFETIME_BRANCH);
  const bool cached = inferences->keeps_clauses && (int)lifetime < CACHED_LIFETIMES;
  if (cached && inferences->kept[lifetime].size < MOST_KEPT_WORDS) {
    vec_push(inferences->kept[lifetime], count);
    ids_append(&inferences->kept[lifetime], lits, count);
  }
  if (lifetime == LIFETIME_REDUNDANT)
    sat_add_redundant(inferences->sat, lits, count);
  else
    sat_add_clause(inferences->sat, lits, count);
}

static bool encodes_formula(const RuleInfo *rule) {
  return rule->module == MODULE_COMBINE && rule->lifetime == LIFETIME_DEFINITION;
}

inline bool infer(Inferences *inferences, const Inference *inference) {
  const RuleInfo *rule = &rule_table[inference->rule];
  const uint32_t *items = inference->items;
  switch (inference->kind) {
  case INFER_CLAUSE:
    for (uint32_t i = 0; inferences->requires_literals && !inference->keeps_optional &&
                         !encodes_formula(rule) && i < inference->count;
         i++)
      sat_set_optional(inferences->sat, lit_var(items[i]), false);
    add_clause(inferences, rule->lifetime, items, inference->count);
    break;
  case INFER_CONFLICT:
    sat_conflict(inferences->sat, items, inference->count);
    break;
  case INFER_PROPAGATION:
    sat_imply(inferences->sat, items[0], inference->tag);
    break;
  case INFER_LEMMA:
    if (items[0] == TERM_TRUE || !map_add(&inferences->known_lemmas, items[0]))
      return false;
    vec_push(inferences->lemmas, items[0]);
    break;
  case INFER_MERGE:
    break;
  }
  inferences->counts[inference->rule]++;
  if (traces(inferences->terms->options, rule->module))
    trace_inference(inferences->terms, inference);
  return true;
}

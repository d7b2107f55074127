/* A model keeps a container as a table, for which SMT-LIB has no syntax. And the solver
 * has constants that only stand for terms of the script, which are clearer. */
#include "model/table.h"
#include "smtlib/print.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"
#include "term/walk.h"
#include "theory/theory.h"

typedef struct Entry {
  int64_t rank;
  Term index;
  Term cell;
} Entry;

/* Small numbers and elements come in their natural order. */
static int64_t rank_of(const Parser *parser, Term index) {
  const Terms *terms = parser->terms;
  if (term_op(terms, index) == OP_ELEMENT)
    return term_payload(terms, permutation_image(&parser->shown, index));
  if (term_op(terms, index) == OP_BV_CONSTANT)
    return (int64_t)(term_bitvec_to_uint(terms, index) & INT64_MAX);
  if (!term_is_numeral(terms, index))
    return 0;
  Rational value = RATIONAL_ZERO;
  term_numeral_value(terms, index, &value);
  const int64_t rank = value.excess ? INT64_MAX : value.numerator;
  rational_free(&value);
  return rank;
}

static int compare_entries(const void *left, const void *right) {
  const Entry *a = left;
  const Entry *b = right;
  if (a->rank != b->rank)
    return a->rank < b->rank ? -1 : 1;
  return COMPARE(a->index, b->index);
}

/* `parts` holds the default, and then `count` indices with their cells, which it puts in order. */
static Term spell_table(Parser *parser, Sort sort, Term *parts, size_t count) {
  Entry *entries = memory_allocate(count, sizeof *entries);
  for (size_t i = 0; i < count; i++)
    entries[i] = (Entry){rank_of(parser, parts[2 * i + 1]), parts[2 * i + 1], parts[2 * i + 2]};
  qsort(entries, count, sizeof *entries, compare_entries);
  for (size_t i = 0; i < count; i++) {
    parts[2 * i + 1] = entries[i].index;
    parts[2 * i + 2] = entries[i].cell;
  }
  free(entries);
  return sort_class(parser->terms, sort)->spell(parser->terms, sort, parts[0], parts + 1, count);
}

/* NO_TERM unless it is an alias. Those of elements list a sort in no particular order. */
static Term origin_of(const Terms *terms, Term term) {
  if (!term_is_constant(terms, term))
    return NO_TERM;
  const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, term));
  const bool alias = symbol->kind == SYMBOL_WITNESS && symbol->position == WITNESS_ALIAS;
  return alias && term_op(terms, symbol->body) != OP_ELEMENT ? symbol->body : NO_TERM;
}

bool is_spelled(const Terms *terms, Term term) {
  return !term_arity(terms, term) && !origin_of(terms, term);
}

typedef struct Speller {
  Rebuilder rebuilder;
  Parser *parser;
  Map raised;
  uint32_t variables;
} Speller;

static Term raised(Speller *speller, Term term) {
  Terms *terms = speller->rebuilder.terms;
  const Theory *theory = theory_of_op(term_op(terms, term));
  if (theory->raise && !map_get(&speller->raised, term)) {
    const Term written = theory->raise(terms, term, &speller->variables);
    if (written)
      map_put(&speller->raised, term, written);
  }
  return map_get(&speller->raised, term);
}

static Term known(Rebuilder *rebuilder, Term term) {
  return is_spelled(rebuilder->terms, term) ? term : map_get(&rebuilder->results, term);
}

static Term step(Rebuilder *rebuilder, Term term) {
  Terms *terms = rebuilder->terms;
  if (origin_of(terms, term))
    return rebuild_need(rebuilder, origin_of(terms, term));
  const Term written = raised((Speller *)rebuilder, term);
  if (written)
    return rebuild_need(rebuilder, written);
  if (term_op(terms, term) == OP_ANNOTATED || op_has(term_op(terms, term), TRAIT_LABEL))
    return rebuild_need(rebuilder, term_arg(terms, term, 0));
  if (term_op(terms, term) != OP_TABLE) {
    const Term *args = rebuild_arguments(rebuilder, term);
    return args ? term_remake(terms, term, args) : NO_TERM;
  }
  IdVec parts = {0};
  vec_push(parts, table_default(terms, term));
  table_entries(terms, term, &parts);
  budget_spend(rebuilder->budget, parts.size);
  Term *spelled = rebuild_all(rebuilder, parts.data, parts.size);
  const size_t count = parts.size / 2;
  vec_free(parts);
  Parser *parser = ((Speller *)rebuilder)->parser;
  return spelled ? spell_table(parser, term_sort(terms, term), spelled, count) : NO_TERM;
}

Term spell_out(Parser *parser, Term term) {
  Speller speller = {{parser->terms, parser->budget, step, .known = known}, .parser = parser};
  const Term spelled = rebuild(&speller.rebuilder, term);
  rebuilder_free(&speller.rebuilder);
  map_free(&speller.raised);
  return spelled ? spelled : fail_interrupted(parser);
}

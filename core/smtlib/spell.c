/* A model keeps an array, set or bag as a table, for which SMT-LIB has no syntax. And the solver
 * has constants that only stand for terms of the script, which are clearer. */
#include "model/table.h"
#include "smtlib/print.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"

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
  return (a->index > b->index) - (a->index < b->index);
}

/* `so_far` is NO_TERM for an empty set or bag. */
static Term add_entry(Terms *terms, Sort sort, Term so_far, Entry entry) {
  const SortKind kind = sort_kind(terms, sort);
  if (kind == KIND_ARRAY)
    return term_make(terms, OP_STORE, sort, 0, 3, (Term[]){so_far, entry.index, entry.cell});
  const bool set = kind == KIND_SET;
  const Term one = term_make(terms, set ? OP_SET_SINGLETON : OP_BAG_MAKE, sort, 0, set ? 1 : 2,
                             (Term[]){entry.index, entry.cell});
  if (!so_far)
    return one;
  return term_make(terms, set ? OP_SET_UNION : OP_BAG_UNION_DISJOINT, sort, 0, 2,
                   (Term[]){so_far, one});
}

/* `parts` holds the default, and then each index and cell. */
static Term spell_table(Parser *parser, Sort sort, const IdVec *parts) {
  Terms *terms = parser->terms;
  const SortKind kind = sort_kind(terms, sort);
  const size_t count = parts->size / 2;
  Entry *entries = memory_allocate(count, sizeof *entries);
  for (size_t i = 0; i < count; i++) {
    const Term index = parts->data[2 * i + 1];
    entries[i] = (Entry){rank_of(parser, index), index, parts->data[2 * i + 2]};
  }
  qsort(entries, count, sizeof *entries, compare_entries);
  Term term = NO_TERM;
  if (kind == KIND_ARRAY)
    term = term_make(terms, OP_CONST_ARRAY, sort, 0, 1, parts->data);
  for (size_t i = 0; i < count; i++)
    term = add_entry(terms, sort, term, entries[i]);
  free(entries);
  return term ? term
              : term_make(terms, kind == KIND_SET ? OP_SET_EMPTY : OP_BAG_EMPTY, sort, 0, 0, NULL);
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

static Term spell_node(Parser *parser, Term term, const IdVec *parts) {
  Terms *terms = parser->terms;
  if (term_op(terms, term) == OP_TABLE)
    return spell_table(parser, term_sort(terms, term), parts);
  return origin_of(terms, term) ? parts->data[0] : term_remake(terms, term, parts->data);
}

static void collect_parts(const Terms *terms, Term term, IdVec *parts) {
  vec_clear(*parts);
  if (origin_of(terms, term)) {
    vec_push(*parts, origin_of(terms, term));
  } else if (term_op(terms, term) == OP_TABLE) {
    vec_push(*parts, table_default(terms, term));
    table_entries(terms, term, parts);
  } else {
    ids_append(parts, term_args(terms, term), term_arity(terms, term));
  }
}

Term spell_out(Parser *parser, Term term) {
  Terms *terms = parser->terms;
  Map images = {0};
  IdVec stack = {0};
  IdVec parts = {0};
  vec_push(stack, term);
  while (stack.size && parser_spend(parser, 2 + parts.size)) {
    const Term top = vec_top(stack);
    const uint32_t waiting = stack.size;
    vec_clear(parts);
    if (map_get(&images, top)) {
      stack.size--;
      continue;
    }
    collect_parts(terms, top, &parts);
    vec_each (part, parts) {
      const Term image = is_spelled(terms, *part) ? *part : map_get(&images, *part);
      if (!image)
        vec_push(stack, *part);
      *part = image;
    }
    if (stack.size > waiting)
      continue;
    map_put(&images, top, spell_node(parser, top, &parts));
  }
  const Term spelled = stack.size ? NO_TERM : map_get(&images, term);
  map_free(&images);
  vec_free(stack);
  vec_free(parts);
  return spelled;
}

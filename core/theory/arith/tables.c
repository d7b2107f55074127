/* A *table* is a set of clauses that give one sum a value for every case of a few conditions:
 * c => y - x = 1, and not c => y - x = 0. If each condition adds a fixed amount, the table is one
 * linear equality over terms (ite c 1 0), which the simplex can use before any condition is
 * decided.
 */
#include "theory/arith/preprocess.h"
#include "theory/arith/rewrite.h"

enum { MAX_CONDITIONS = 8 };

/* One clause: `sum` has `value` if the conditions are as the bits of `truths` say. */
typedef struct Entry {
  Term sum;
  Term conditions[MAX_CONDITIONS]; /* ascending, and NO_TERM after the last */
  uint32_t count;
  uint32_t truths;
  Term value;
  Term clause;
  uint32_t position; /* among the conjuncts */
} Entry;

typedef VEC(Entry) Entries;

/* The number of disjuncts, or zero if there are too many. */
static uint32_t flatten_clause(Terms *terms, Term clause, Term disjuncts[MAX_CONDITIONS + 1]) {
  Term waiting[MAX_CONDITIONS + 1] = {clause};
  uint32_t count = 0;
  for (uint32_t size = 1; size;) {
    const Term term = waiting[--size];
    const bool negated = term_op(terms, term) == OP_NOT;
    const TermInfo info = *term_info(terms, negated ? term_arg(terms, term, 0) : term);
    const bool opens = info.op == (negated ? OP_AND : OP_OR);
    if (count + size + (opens ? info.arity : 1) > MAX_CONDITIONS + 1)
      return 0;
    if (!opens)
      disjuncts[count++] = term;
    for (uint32_t i = 0; opens && i < info.arity; i++)
      waiting[size++] = negated ? term_not(terms, info.args[i]) : info.args[i];
  }
  return count;
}

static bool read_equality(Terms *terms, Term formula, Entry *entry) {
  if (term_op(terms, formula) != OP_EQ)
    return false;
  const Term *sides = term_args(terms, formula);
  const Sort sort = term_sort(terms, sides[0]);
  if (!sort_is_numeric(sort))
    return false;
  const bool swapped = term_is_numeral(terms, sides[0]);
  entry->sum = sides[swapped];
  entry->value = sides[!swapped];
  if (!term_is_numeral(terms, entry->value)) {
    entry->sum = term_sub(terms, sides[0], sides[1]);
    entry->value = term_integer(terms, sort, 0);
  }
  return true;
}

static void add_condition(const Terms *terms, Entry *entry, Term excuse) {
  const bool holds = term_op(terms, excuse) == OP_NOT;
  const Term condition = holds ? term_arg(terms, excuse, 0) : excuse;
  uint32_t place = entry->count++;
  for (; place && entry->conditions[place - 1] > condition; place--)
    entry->conditions[place] = entry->conditions[place - 1];
  entry->conditions[place] = condition;
  const uint32_t below = entry->truths & ((1U << place) - 1);
  entry->truths = below | (uint32_t)holds << place | (entry->truths - below) << 1;
}

static void add_entries(Terms *terms, Entry blank, const Term *disjuncts, uint32_t count,
                        Entries *entries) {
  for (uint32_t i = 0; count > 1 && i < count; i++) {
    Entry entry = blank;
    if (!read_equality(terms, disjuncts[i], &entry))
      continue;
    for (uint32_t j = 0; j < count; j++)
      if (j != i)
        add_condition(terms, &entry, disjuncts[j]);
    vec_push(*entries, entry);
  }
}

/* A conjunction may be one condition or several. */
static void list_entries(Terms *terms, Term clause, uint32_t position, Entries *entries) {
  const Entry blank = {.clause = clause, .position = position};
  Term disjuncts[MAX_CONDITIONS + 1];
  const uint32_t count = flatten_clause(terms, clause, disjuncts);
  add_entries(terms, blank, disjuncts, count, entries);
  if (count != 2 && term_op(terms, clause) == OP_OR && term_arity(terms, clause) == 2)
    add_entries(terms, blank, term_args(terms, clause), 2, entries);
}

static int compare_tables(const Entry *a, const Entry *b) {
  if (a->sum != b->sum)
    return a->sum < b->sum ? -1 : 1;
  return memcmp(a->conditions, b->conditions, sizeof a->conditions);
}

static int compare_entries(const void *left, const void *right) {
  const Entry *a = left;
  const Entry *b = right;
  const int order = compare_tables(a, b);
  return order ? order : COMPARE(a->truths, b->truths);
}

/* Whether these sorted entries are all the cases of one table, and each condition adds the same in
 * all of them. */
static bool is_additive(Terms *terms, const Entry *table, const IdVec *conjuncts) {
  for (uint32_t truths = 0; truths < 1U << table->count; truths++) {
    const Entry *entry = &table[truths];
    if (entry->truths != truths || compare_tables(entry, table) ||
        conjuncts->data[entry->position] != entry->clause)
      return false;
    const uint32_t rest = truths & (truths - 1);
    if (rest && term_add(terms, entry->value, table->value) !=
                    term_add(terms, table[rest].value, table[truths - rest].value))
      return false;
  }
  return true;
}

static Term table_equality(Terms *terms, const Entry *table) {
  const Sort sort = term_sort(terms, table->sum);
  Term value = table->value;
  for (uint32_t i = 0; i < table->count; i++) {
    const Term indicator = term_ite(terms, table->conditions[i], term_integer(terms, sort, 1),
                                    term_integer(terms, sort, 0));
    const Term amount = term_sub(terms, table[1U << i].value, table->value);
    value = term_add(terms, value, term_mul(terms, amount, indicator));
  }
  return term_eq(terms, table->sum, value);
}

bool join_tables(Preprocessor *preprocessor, void *state, IdVec *conjuncts) {
  (void)state;
  Terms *terms = preprocessor_terms(preprocessor);
  Budget *budget = preprocessor_budget(preprocessor);
  bool changed = false;
  Entries entries = {0};
  for (uint32_t i = 0; i < conjuncts->size && !budget_spend(budget, 1); i++)
    list_entries(terms, conjuncts->data[i], i, &entries);
  vec_sort(entries, compare_entries);
  for (uint32_t first = 0; first < entries.size; first++) {
    const Entry *table = &entries.data[first];
    const uint32_t cases = 1U << table->count;
    if (cases > entries.size - first || !is_additive(terms, table, conjuncts))
      continue;
    for (uint32_t i = 0; i < cases; i++)
      conjuncts->data[table[i].position] = TERM_TRUE;
    conjuncts->data[table->position] = table_equality(terms, table);
    changed = true;
  }
  vec_free(entries);
  return changed;
}

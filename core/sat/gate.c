/* Finds clauses that define a variable: without it they contradict each other. The resolvents of
 * two clauses outside such a gate follow from the other resolvents.
 *
 * Conjunctions of any width are matched by shape. Every function of three inputs, such as an ite,
 * a sum or a carry, is found by its truth table.
 */
#include "sat/dense.h"

enum { INPUTS = 3, MAX_TABLE_OCCURRENCES = 40, NOT_OVER_INPUTS = 0x100 };

static void move_to_gate(Watches *list, uint32_t index, uint32_t *gate_size) {
  SWAP(Watch, list->data[index], list->data[*gate_size]);
  ++*gate_size;
}

/* The other literal of a binary clause, or NO_LIT. */
static Lit partner(const Sat *sat, Watch entry, Lit lit) {
  const Clause *clause = sat_clause(sat, entry.clause);
  return clause->size == 2 ? clause->lits[0] ^ clause->lits[1] ^ lit : NO_LIT;
}

static void mark_partners(Dense *dense, Lit lit, bool marked) {
  vec_each (entry, dense->sat->watches[lit])
    dense->marked[partner(dense->sat, *entry, lit)] = marked;
}

static bool negates_marked(const Dense *dense, const Clause *clause, Lit output) {
  for (uint32_t i = 0; i < clause->size; i++)
    if (clause->lits[i] != output && !dense->marked[lit_not(clause->lits[i])])
      return false;
  return true;
}

/* The output implies each input, and all of them together imply it. */
static bool find_conjunction(Dense *dense, Lit output, Gate *gate) {
  Sat *sat = dense->sat;
  Watches *longs = &sat->watches[output];
  Watches *shorts = &sat->watches[lit_not(output)];
  sat->ticks += longs->size + shorts->size;
  mark_partners(dense, lit_not(output), true);
  uint32_t index = 0;
  while (index < longs->size &&
         !negates_marked(dense, sat_clause(sat, longs->data[index].clause), output))
    index++;
  mark_partners(dense, lit_not(output), false);
  if (index == longs->size)
    return false;
  const Clause *base = sat_clause(sat, longs->data[index].clause);
  move_to_gate(longs, index, &gate->sizes[lit_is_negative(output)]);
  dense_mark(dense, base, true);
  for (uint32_t i = 0; i < shorts->size; i++)
    if (dense->marked[lit_not(partner(sat, shorts->data[i], lit_not(output)))])
      move_to_gate(shorts, i, &gate->sizes[!lit_is_negative(output)]);
  dense_mark(dense, base, false);
  return true;
}

typedef struct Inputs {
  Var output;
  Var vars[INPUTS];
  uint32_t count;
  uint32_t signature;
} Inputs;

/* False if the clause brings too many. */
static bool add_inputs(Inputs *inputs, const Clause *clause) {
  for (uint32_t i = 0; i < clause->size; i++) {
    const Var var = lit_var(clause->lits[i]);
    inputs->signature |= dense_signature(clause->lits[i]);
    if (var == inputs->output || ids_index(inputs->vars, inputs->count, var) < inputs->count)
      continue;
    if (inputs->count == INPUTS)
      return false;
    inputs->vars[inputs->count++] = var;
  }
  return true;
}

/* The rows in which the clause holds without the output. */
static uint32_t truth_table(const Sat *sat, const Inputs *inputs, Watch entry) {
  static const uint8_t columns[INPUTS] = {0xaa, 0xcc, 0xf0};
  if (entry.blocker & ~inputs->signature)
    return NOT_OVER_INPUTS;
  const Clause *clause = sat_clause(sat, entry.clause);
  uint32_t table = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    const Lit lit = clause->lits[i];
    if (lit_var(lit) == inputs->output)
      continue;
    const uint32_t index = ids_index(inputs->vars, inputs->count, lit_var(lit));
    if (index == inputs->count)
      return NOT_OVER_INPUTS;
    assert(index < INPUTS);
    table |= lit_is_negative(lit) ? 0xff ^ columns[index] : columns[index];
  }
  return table;
}

static bool define_over(Sat *sat, const Inputs *inputs, Gate *gate) {
  Watches *lists = &sat->watches[lit_of(inputs->output)];
  sat->ticks += 1 + (lists[0].size + lists[1].size) / 4;
  uint32_t undefined = 0xff;
  for (uint32_t sign = 0; sign < 2; sign++)
    vec_each (entry, lists[sign]) {
      const uint32_t table = truth_table(sat, inputs, *entry);
      if (table != NOT_OVER_INPUTS)
        undefined &= table;
    }
  if (undefined)
    return false;
  for (uint32_t sign = 0; sign < 2; sign++)
    for (uint32_t i = 0; i < lists[sign].size; i++)
      if (truth_table(sat, inputs, lists[sign].data[i]) != NOT_OVER_INPUTS)
        move_to_gate(&lists[sign], i, &gate->sizes[sign]);
  return true;
}

/* The inputs are those of one or two of the positive clauses. */
static bool find_table(Sat *sat, Var output, Gate *gate) {
  const Watches *list = &sat->watches[lit_of(output)];
  if (list->size > MAX_TABLE_OCCURRENCES)
    return false;
  for (uint32_t i = 0; i < list->size; i++) {
    Inputs first = {.output = output};
    if (!add_inputs(&first, sat_clause(sat, list->data[i].clause)) || first.count < 2)
      continue;
    if (define_over(sat, &first, gate))
      return true;
    for (uint32_t j = i + 1; first.count < INPUTS && j < list->size; j++) {
      Inputs both = first;
      if (add_inputs(&both, sat_clause(sat, list->data[j].clause)) && both.count == INPUTS &&
          define_over(sat, &both, gate))
        return true;
    }
  }
  return false;
}

Gate dense_find_gate(Dense *dense, Var var) {
  const Lit lit = lit_of(var);
  Gate gate = {0};
  if (dense->sat->options->sat_extract_gates &&
      (find_conjunction(dense, lit, &gate) || find_conjunction(dense, lit_not(lit), &gate) ||
       find_table(dense->sat, var, &gate)))
    return gate;
  return (Gate){{dense->counts[lit], dense->counts[lit_not(lit)]}};
}

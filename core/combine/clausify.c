/* Boolean structure as clauses, after Tseitin. A connective that has one parent and would only add
 * its arguments to that parent's clause gets no variable. */
#include "combine/internal.h"

static uint32_t signed_term(Term term, bool negated) {
  return term << 1 | negated;
}

static bool is_private(const Combiner *combiner, Term term) {
  return ids_get(&combiner->uses, term) == 1 && !registered_literal(combiner, term);
}

/* Strips a negation, and says whether what is left belongs to one parent alone. */
static bool unwrap(const Combiner *combiner, uint32_t *leaf) {
  const Term term = *leaf >> 1;
  if (term_op(combiner->terms, term) != OP_NOT)
    return is_private(combiner, term);
  const Term inner = term_arg(combiner->terms, term, 0);
  *leaf = signed_term(inner, !(*leaf & 1));
  return is_private(combiner, term) && is_private(combiner, inner);
}

static void push_arguments(IdVec *leaves, const Terms *terms, Term term, bool negated) {
  for (uint32_t i = term_arity(terms, term); i-- > 0;)
    vec_push(*leaves, signed_term(term_arg(terms, term, i), negated));
}

/* Pushes the disjuncts of an OP_OR, or those of the negation of an OP_AND, on `leaves`. */
void collect_disjuncts(Combiner *combiner, Term junction) {
  const Terms *terms = combiner->terms;
  IdVec *waiting = &combiner->stack;
  const uint32_t base = waiting->size;
  push_arguments(waiting, terms, junction, term_op(terms, junction) == OP_AND);
  while (waiting->size > base) {
    uint32_t leaf = vec_pop(*waiting);
    if (unwrap(combiner, &leaf) && term_op(terms, leaf >> 1) == (leaf & 1 ? OP_AND : OP_OR))
      push_arguments(waiting, terms, leaf >> 1, leaf & 1);
    else
      vec_push(combiner->leaves, leaf);
  }
}

/* Turns the leaves above `base` into literals. */
static void leaves_to_literals(Combiner *combiner, uint32_t base) {
  for (uint32_t i = base; i < combiner->leaves.size; i++) {
    const uint32_t leaf = combiner->leaves.data[i];
    const Lit lit = combiner_literal(combiner, leaf >> 1);
    combiner->leaves.data[i] = lit ^ (leaf & 1);
  }
}

/* If the budget stops, the combiner is discarded and any literal will do. */
static Lit encode_signal(Combiner *combiner, Signal signal) {
  const Lit lit = gate_encode(&combiner->gates, signal);
  return lit ? lit : LIT_TRUE;
}

/* Takes the literals above `base` off the leaves. */
static Lit disjunction_gate(Combiner *combiner, uint32_t base) {
  IdVec *lits = &combiner->leaves;
  ids_sort(lits->data + base, lits->size - base);
  Signal any = SIGNAL_FALSE;
  for (uint32_t i = base; i < lits->size; i++)
    any = gate_or(&combiner->gates, any, gate_from_literal(&combiner->gates, lits->data[i]));
  lits->size = base;
  return encode_signal(combiner, any);
}

static Lit encode_junction(Combiner *combiner, Term term) {
  IdVec *lits = &combiner->leaves;
  const uint32_t base = lits->size;
  collect_disjuncts(combiner, term);
  leaves_to_literals(combiner, base);
  if (combiner->gates.sat)
    return disjunction_gate(combiner, base) ^ (term_op(combiner->terms, term) == OP_AND);
  const Lit result = new_literal(combiner);
  const Lit any = term_op(combiner->terms, term) == OP_OR ? result : lit_not(result);
  for (uint32_t i = base; i < lits->size; i++)
    add_clause(combiner, RULE_TSEITIN, (Lit[]){any, lit_not(lits->data[i])}, 2);
  vec_push(*lits, lit_not(any));
  add_clause(combiner, RULE_TSEITIN, lits->data + base, lits->size - base);
  lits->size = base;
  return result;
}

static void add_ternary(Combiner *combiner, Rule rule, Lit a, Lit b, Lit c) {
  add_clause(combiner, rule, (Lit[]){a, b, c}, 3);
}

static Lit encode_ite(Combiner *combiner, Lit condition, Lit then, Lit otherwise) {
  Gates *gates = &combiner->gates;
  if (gates->sat) {
    const Signal in[] = {gate_from_literal(gates, condition), gate_from_literal(gates, then),
                         gate_from_literal(gates, otherwise)};
    return encode_signal(combiner, gate_ite(gates, in[0], in[1], in[2]));
  }
  const Lit result = new_literal(combiner);
  add_ternary(combiner, RULE_TSEITIN, lit_not(condition), lit_not(then), result);
  add_ternary(combiner, RULE_TSEITIN, lit_not(condition), then, lit_not(result));
  add_ternary(combiner, RULE_TSEITIN, condition, lit_not(otherwise), result);
  add_ternary(combiner, RULE_TSEITIN, condition, otherwise, lit_not(result));
  return result;
}

Lit encode_connective(Combiner *combiner, Term term) {
  const Op op = term_op(combiner->terms, term);
  if (op == OP_AND || op == OP_OR)
    return encode_junction(combiner, term);
  const Term *args = term_args(combiner->terms, term);
  const Lit first = registered_literal(combiner, args[0]);
  if (op == OP_NOT)
    return lit_not(first);
  const Lit second = registered_literal(combiner, args[1]);
  if (op == OP_EQ)
    return encode_ite(combiner, first, second, lit_not(second));
  assert(op == OP_ITE);
  return encode_ite(combiner, first, second, registered_literal(combiner, args[2]));
}

static void assert_disjunction(Combiner *combiner, Term junction, Lit guard) {
  IdVec *lits = &combiner->leaves;
  const uint32_t base = lits->size;
  collect_disjuncts(combiner, junction);
  leaves_to_literals(combiner, base);
  vec_push(*lits, lit_not(guard));
  add_clause(combiner, RULE_FORMULA, lits->data + base, lits->size - base);
  lits->size = base;
}

/* Asserts (ite condition then otherwise), or an equivalence as one. */
static void assert_choice(Combiner *combiner, Term term, bool negated, Lit guard) {
  const Term *args = term_args(combiner->terms, term);
  const Lit condition = combiner_literal(combiner, args[0]);
  const Lit then = combiner_literal(combiner, args[1]) ^ negated;
  const Lit otherwise = term_op(combiner->terms, term) == OP_EQ
                            ? lit_not(then)
                            : combiner_literal(combiner, args[2]) ^ negated;
  add_ternary(combiner, RULE_FORMULA, lit_not(guard), lit_not(condition), then);
  add_ternary(combiner, RULE_FORMULA, lit_not(guard), condition, otherwise);
}

static bool is_boolean_choice(const Terms *terms, Term term) {
  const Op op = term_op(terms, term);
  return op == OP_ITE || (op == OP_EQ && term_sort(terms, term_arg(terms, term, 0)) == SORT_BOOL);
}

void assert_formula(Combiner *combiner, Term formula, Lit guard) {
  const Terms *terms = combiner->terms;
  IdVec *conjuncts = &combiner->leaves;
  const uint32_t base = conjuncts->size;
  vec_push(*conjuncts, signed_term(formula, false));
  while (conjuncts->size > base) {
    uint32_t leaf = vec_pop(*conjuncts);
    const bool whole = leaf >> 1 == formula && ids_get(&combiner->uses, formula) <= 1;
    const bool opens =
        unwrap(combiner, &leaf) || (whole && !registered_literal(combiner, leaf >> 1));
    const Term term = leaf >> 1;
    const bool negated = leaf & 1;
    const Op op = term_op(terms, term);
    if (opens && op == (negated ? OP_OR : OP_AND))
      push_arguments(conjuncts, terms, term, negated);
    else if (opens && (op == OP_OR || op == OP_AND))
      assert_disjunction(combiner, term, guard);
    else if (opens && is_boolean_choice(terms, term))
      assert_choice(combiner, term, negated, guard);
    else
      add_clause(combiner, RULE_FORMULA,
                 (Lit[]){lit_not(guard), combiner_literal(combiner, term) ^ negated}, 2);
  }
}

/* Building gates. The two-level rules for conjunctions follow Brummayer and Biere, "Local two-level
 * and-inverter graph minimization without blowup". */
#include "circuit/gates.h"

#include "util/hash.h"
#include "util/map.h"

enum { INITIAL_SLOTS = 256, MAX_GATES = 1 << 30 };

static Signal add_gate(Gates *gates, Gate gate) {
  if (gates->all.size == MAX_GATES)
    memory_exhausted();
  vec_push(gates->all, gate);
  return 2 * (gates->all.size - 1);
}

void gates_init(Gates *gates, Inferences *inferences, Budget *budget) {
  *gates = (Gates){.sat = inferences->sat, .inferences = inferences, .budget = budget, .epoch = 1};
  gates->options = inferences->terms->options;
  gates->slot_count = INITIAL_SLOTS;
  gates->slots = memory_zeroed(INITIAL_SLOTS, sizeof(HashSlot));
  vec_cover(gates->all, 1);
  gate_from_literal(gates, LIT_TRUE);
}

void gates_release(Gates *gates) {
  vec_free(gates->all);
  vec_free(gates->signals);
  vec_free(gates->stack);
  vec_free(gates->clause);
  free(gates->slots);
}

static Signal intern(Gates *gates, GateKind kind, Signal a, Signal b, Signal c) {
  const uint32_t hash = hash_finish(hash_step(hash_step(kind, map_pair(a, b)), c));
  const uint32_t mask = gates->slot_count - 1;
  uint32_t index = hash & mask;
  for (; gates->slots[index].id; index = (index + 1) & mask) {
    if (gates->slots[index].hash != hash)
      continue;
    const Gate *gate = &gates->all.data[gates->slots[index].id];
    if (gate->kind == kind && gate->inputs[0] == a && gate->inputs[1] == b && gate->inputs[2] == c)
      return gate_resolve(gates, 2 * gates->slots[index].id);
  }
  const Gate gate = {.kind = (uint8_t)kind, .inputs = {a, b, c}};
  for (size_t i = 0; i < COUNT_OF(gate.inputs); i++)
    gate_of(gates, gate.inputs[i])->fanout += gate_of(gates, gate.inputs[i])->fanout < 2;
  const Signal signal = add_gate(gates, gate);
  gates->slots[index] = (HashSlot){hash, signal >> 1};
  if (++gates->hashed > gates->slot_count / 8 * 5)
    gates->slots = hash_slots_grow(gates->slots, &gates->slot_count);
  return signal;
}

Signal gate_input(Gates *gates) {
  return add_gate(gates, (Gate){.kind = GATE_INPUT});
}

Signal gate_from_literal(Gates *gates, Lit lit) {
  const Var var = lit_var(lit);
  if (!ids_get(&gates->signals, var))
    ids_set(&gates->signals, var, add_gate(gates, (Gate){.kind = GATE_INPUT, .lit = lit_of(var)}));
  return gate_resolve(gates, gates->signals.data[var] ^ lit_is_negative(lit));
}

/* The conjunction, where `other` is an input of the conjunction `inner`, or its negation. */
static Signal and_with_input(Gates *gates, Signal inner, Signal other) {
  const Gate *gate = gate_of(gates, inner);
  if (gate->kind != GATE_AND)
    return NO_SIGNAL;
  for (int i = 0; i < 2; i++) {
    if (gate->inputs[i] == signal_not(other))
      return inner & 1 ? other : SIGNAL_FALSE;
    if (gate->inputs[i] != other)
      continue;
    if (!(inner & 1))
      return inner;
    const Signal rest = signal_not(gate->inputs[1 - i]);
    return intern(gates, GATE_AND, MIN(other, rest), MAX(other, rest), NO_SIGNAL);
  }
  return NO_SIGNAL;
}

static Signal intern_ite(Gates *gates, Signal condition, Signal then, Signal otherwise);

/* The conjunction of two conjunctions or their negations, where two of their inputs clash. */
static Signal and_with_clash(Gates *gates, Signal a, Signal b) {
  const Gate *left = gate_of(gates, a);
  const Gate *right = gate_of(gates, b);
  if (left->kind != GATE_AND || right->kind != GATE_AND)
    return NO_SIGNAL;
  for (int pair = 0; pair < 4; pair++) {
    const int i = pair & 1;
    const int j = pair >> 1;
    if (left->inputs[i] != signal_not(right->inputs[j]))
      continue;
    if (a & b & 1)
      return signal_not(
          intern_ite(gates, left->inputs[i], left->inputs[1 - i], right->inputs[1 - j]));
    if ((a | b) & 1)
      return a & 1 ? b : a;
    return SIGNAL_FALSE;
  }
  return NO_SIGNAL;
}

Signal gate_and(Gates *gates, Signal a, Signal b) {
  a = gate_resolve(gates, a);
  b = gate_resolve(gates, b);
  if (a > b)
    SWAP(Signal, a, b);
  if (a == SIGNAL_TRUE || a == b)
    return b;
  if (a == SIGNAL_FALSE || a == signal_not(b))
    return SIGNAL_FALSE;
  const bool two_level = gates->options->circuit_two_level;
  Signal simpler = two_level ? and_with_input(gates, b, a) : NO_SIGNAL;
  if (two_level && !simpler)
    simpler = and_with_clash(gates, a, b);
  return simpler ? simpler : intern(gates, GATE_AND, a, b, NO_SIGNAL);
}

Signal gate_or(Gates *gates, Signal a, Signal b) {
  return signal_not(gate_and(gates, signal_not(a), signal_not(b)));
}

/* A stored exclusive or has positive inputs. */
Signal gate_xor(Gates *gates, Signal a, Signal b) {
  a = gate_resolve(gates, a);
  b = gate_resolve(gates, b);
  const Signal parity = (a ^ b) & 1;
  const Signal low = MIN(a, b) & ~1U;
  const Signal high = MAX(a, b) & ~1U;
  if (low == high)
    return SIGNAL_FALSE ^ parity;
  if (low == SIGNAL_TRUE)
    return signal_not(high) ^ parity;
  const Gate *inner = gate_of(gates, high);
  if (gates->options->circuit_two_level && inner->kind == GATE_XOR &&
      (inner->inputs[0] == low || inner->inputs[1] == low))
    return inner->inputs[inner->inputs[0] == low] ^ parity;
  return intern(gates, GATE_XOR, low, high, NO_SIGNAL) ^ parity;
}

/* A stored ite has a positive condition and a positive first branch. */
static Signal intern_ite(Gates *gates, Signal condition, Signal then, Signal otherwise) {
  if (then == otherwise)
    return then;
  if (then == signal_not(otherwise))
    return gate_xor(gates, condition, otherwise);
  if (condition & 1)
    SWAP(Signal, then, otherwise);
  const Signal negated = then & 1;
  return intern(gates, GATE_ITE, condition & ~1U, then ^ negated, otherwise ^ negated) ^ negated;
}

/* The cofactor: what a signal amounts to where `known` is true. */
static Signal cofactor(const Gates *gates, Signal known, Signal signal) {
  const Gate *gate = gate_of(gates, signal);
  const bool two_level = gates->options->circuit_two_level;
  if (two_level && gate->kind == GATE_ITE && gate->inputs[0] == (known & ~1U)) {
    signal = gate->inputs[1 + (known & 1)] ^ (signal & 1);
  } else if (two_level && gate->kind == GATE_AND) {
    for (int i = 0; i < 2; i++) {
      if (gate->inputs[i] == signal_not(known))
        return SIGNAL_FALSE ^ (signal & 1);
      if (gate->inputs[i] == known)
        return gate_resolve(gates, gate->inputs[1 - i] ^ (signal & 1));
    }
  }
  return (signal ^ known) <= 1 ? SIGNAL_TRUE ^ signal ^ known : gate_resolve(gates, signal);
}

Signal gate_ite(Gates *gates, Signal condition, Signal then, Signal otherwise) {
  condition = gate_resolve(gates, condition);
  if (then == otherwise || signal_is_constant(condition))
    return condition == SIGNAL_TRUE ? then : otherwise;
  then = cofactor(gates, condition, then);
  otherwise = cofactor(gates, signal_not(condition), otherwise);
  if (then == SIGNAL_TRUE)
    return gate_or(gates, condition, otherwise);
  if (then == SIGNAL_FALSE)
    return gate_and(gates, signal_not(condition), otherwise);
  if (otherwise == SIGNAL_TRUE)
    return gate_or(gates, signal_not(condition), then);
  if (otherwise == SIGNAL_FALSE)
    return gate_and(gates, condition, then);
  return intern_ite(gates, condition, then, otherwise);
}

/* A stored majority has sorted inputs, of which the first is positive. */
Signal gate_majority(Gates *gates, Signal a, Signal b, Signal c) {
  a = gate_resolve(gates, a);
  b = gate_resolve(gates, b);
  c = gate_resolve(gates, c);
  if (a > b)
    SWAP(Signal, a, b);
  if (b > c)
    SWAP(Signal, b, c);
  if (a > b)
    SWAP(Signal, a, b);
  if (a == b || b == c)
    return b;
  if (a == signal_not(b))
    return c;
  if (b == signal_not(c))
    return a;
  if (signal_is_constant(a))
    return a == SIGNAL_TRUE ? gate_or(gates, b, c) : gate_and(gates, b, c);
  const Signal negated = a & 1;
  return intern(gates, GATE_MAJORITY, a ^ negated, b ^ negated, c ^ negated) ^ negated;
}

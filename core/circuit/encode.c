/* The Tseitin encoding of gates into clauses, inputs first. */
#include "circuit/gates.h"

enum { STEPS_PER_GATE = 8 };

static void add_ternary(Gates *gates, Lit a, Lit b, Lit c) {
  infer_clause(gates->inferences, RULE_GATE, (Lit[]){a, b, c}, 3);
}

/* Whether a conjunction takes this input's inputs as its own. */
static bool is_absorbed(const Gates *gates, Signal input) {
  const Gate *gate = gate_of(gates, input);
  return !(input & 1) && gate->kind == GATE_AND && gate->fanout < 2 && !gate->lit &&
         gates->options->circuit_flatten;
}

/* Leaves in gates->clause the signals that the gate's clauses mention. */
static void collect_inputs(Gates *gates, const Gate *gate) {
  IdVec *inputs = &gates->clause;
  vec_clear(*inputs);
  ids_append(inputs, gate->inputs, gate->inputs[2] ? 3 : 2);
  for (uint32_t i = 0; gate->kind == GATE_AND && i < inputs->size;) {
    if (!is_absorbed(gates, inputs->data[i])) {
      i++;
      continue;
    }
    const Gate *inner = gate_of(gates, inputs->data[i]);
    inputs->data[i] = inner->inputs[1];
    vec_push(*inputs, inner->inputs[0]);
  }
}

static bool push_missing_inputs(Gates *gates, const Gate *gate) {
  collect_inputs(gates, gate);
  const uint32_t before = gates->stack.size;
  vec_each (input, gates->clause)
    if (!gate_of(gates, *input)->lit)
      vec_push(gates->stack, *input);
  return gates->stack.size > before;
}

static void define_and(Gates *gates, Lit out, IdVec *inputs) {
  vec_each (input, *inputs) {
    infer_clause(gates->inferences, RULE_GATE, (Lit[]){lit_not(out), *input}, 2);
    *input = lit_not(*input);
  }
  vec_push(*inputs, out);
  infer_clause(gates->inferences, RULE_GATE, inputs->data, inputs->size);
}

/* A gate that starts with the phase of its inputs is decided without a conflict. */
static bool expected_value(const Sat *sat, GateKind kind, const IdVec *inputs) {
  const Lit *in = inputs->data;
  if (kind == GATE_XOR)
    return sat_phase(sat, in[0]) != sat_phase(sat, in[1]);
  if (kind == GATE_ITE)
    return sat_phase(sat, in[sat_phase(sat, in[0]) ? 1 : 2]);
  uint32_t count = 0;
  vec_each (input, *inputs)
    count += sat_phase(sat, *input);
  return count >= (kind == GATE_AND ? inputs->size : 2);
}

static void define(Gates *gates, const Gate *gate) {
  vec_each (input, gates->clause)
    *input = gate_literal(gates, *input);
  const bool expected = expected_value(gates->sat, gate->kind, &gates->clause);
  if (gates->options->circuit_phases)
    sat_save_phase(gates->sat, expected ? gate->lit : lit_not(gate->lit));
  if (gate->kind == GATE_AND) {
    define_and(gates, gate->lit, &gates->clause);
    return;
  }
  const Lit *in = gates->clause.data;
  for (Lit flip = 0; flip < 2; flip++) {
    const Lit not_out = lit_not(gate->lit) ^ flip;
    if (gate->kind == GATE_XOR) {
      add_ternary(gates, not_out, in[0], in[1] ^ flip);
      add_ternary(gates, not_out, lit_not(in[0]), lit_not(in[1]) ^ flip);
    } else if (gate->kind == GATE_ITE) {
      add_ternary(gates, not_out, lit_not(in[0]), in[1] ^ flip);
      add_ternary(gates, not_out, in[0], in[2] ^ flip);
      /* Implied by those two, but it propagates before the condition is known. */
      add_ternary(gates, not_out, in[1] ^ flip, in[2] ^ flip);
    } else {
      for (int i = 0; i < 3; i++)
        add_ternary(gates, not_out, in[i] ^ flip, in[(i + 1) % 3] ^ flip);
    }
  }
}

static void give_literal(Gates *gates, Signal signal) {
  Gate *gate = gate_of(gates, signal);
  const Var var = sat_new_var(gates->sat);
  gate->lit = lit_of(var);
  ids_set(&gates->signals, var, signal & ~1U);
  if (gate->kind != GATE_INPUT)
    define(gates, gate);
  else if (gate->value)
    sat_set_phase(gates->sat, gate->lit);
  else if (gate->has_phase)
    sat_save_phase(gates->sat, lit_not(gate->lit));
}

Lit gate_encode(Gates *gates, Signal signal) {
  vec_clear(gates->stack);
  vec_push(gates->stack, signal);
  while (gates->stack.size) {
    const Signal top = vec_top(gates->stack);
    const Gate *gate = gate_of(gates, top);
    if (gate->lit) {
      gates->stack.size--;
    } else if (gate->kind == GATE_INPUT || !push_missing_inputs(gates, gate)) {
      if (budget_spend(gates->budget, STEPS_PER_GATE))
        return NO_LIT;
      give_literal(gates, top);
    }
  }
  return gate_literal(gates, signal);
}

/* The values of gates under a full assignment. */
#include "circuit/gates.h"

void gates_forget_values(Gates *gates) {
  if (++gates->epoch)
    return;
  vec_each (gate, gates->all)
    gate->epoch = 0;
  gates->epoch = 1;
}

static bool is_known(const Gates *gates, Signal signal) {
  const Gate *gate = gate_of(gates, signal);
  return gate->lit || gate->kind == GATE_INPUT || gate->epoch == gates->epoch;
}

static bool known_value(const Gates *gates, Signal signal) {
  const Gate *gate = gate_of(gates, signal);
  const int assigned = gate->lit ? sat_value(gates->sat, gate->lit) : 0;
  return (assigned ? assigned > 0 : gate->value) != (signal & 1);
}

static bool compute(const Gates *gates, const Gate *gate) {
  const bool a = known_value(gates, gate->inputs[0]);
  const bool b = known_value(gates, gate->inputs[1]);
  switch (gate->kind) {
  case GATE_AND:
    return a && b;
  case GATE_XOR:
    return a != b;
  case GATE_ITE:
    return a ? b : known_value(gates, gate->inputs[2]);
  default:
    return a == b ? a : known_value(gates, gate->inputs[2]);
  }
}

bool gate_value(Gates *gates, Signal signal) {
  if (is_known(gates, signal))
    return known_value(gates, signal);
  vec_clear(gates->stack);
  vec_push(gates->stack, signal);
  while (gates->stack.size) {
    const uint32_t depth = gates->stack.size;
    Gate *gate = gate_of(gates, vec_top(gates->stack));
    for (size_t i = 0; i < COUNT_OF(gate->inputs); i++)
      if (!is_known(gates, gate->inputs[i]))
        vec_push(gates->stack, gate->inputs[i]);
    if (gates->stack.size == depth) {
      gate->value = compute(gates, gate);
      gate->epoch = gates->epoch;
      gates->stack.size--;
    }
  }
  return known_value(gates, signal);
}

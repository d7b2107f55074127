/* Random circuits over five inputs, against their truth tables. */
#include "circuit/gates.h"
#include "dice.h"
#include "unit.h"

enum { INPUTS = 5, WIRES = 60 };

static const Terms no_terms = {.options = &default_options};

typedef struct Wire {
  Signal signal;
  uint32_t table; /* bit r is its value where the inputs spell r */
} Wire;

static Wire random_gate(Gates *gates, Dice *dice, const Wire *wires, uint32_t count) {
  Wire in[3];
  for (int i = 0; i < 3; i++) {
    in[i] = wires[roll(dice, 2) ? roll(dice, count) : count - 1 - roll(dice, 3)];
    if (roll(dice, 2))
      in[i] = (Wire){signal_not(in[i].signal), ~in[i].table};
  }
  const uint32_t a = in[0].table;
  const uint32_t b = in[1].table;
  const uint32_t c = in[2].table;
  switch (roll(dice, 6)) {
  case 0:
    return (Wire){gate_xor(gates, in[0].signal, in[1].signal), a ^ b};
  case 1:
    return (Wire){gate_ite(gates, in[0].signal, in[1].signal, in[2].signal), (a & b) | (~a & c)};
  case 2:
    return (Wire){gate_majority(gates, in[0].signal, in[1].signal, in[2].signal),
                  (a & b) | (a & c) | (b & c)};
  case 3:
    return (Wire){gate_or(gates, in[0].signal, in[1].signal), a | b};
  default:
    return (Wire){gate_and(gates, in[0].signal, in[1].signal), a & b};
  }
}

static void check_row(Gates *gates, const Wire *wires, uint32_t row) {
  Lit assumptions[INPUTS];
  for (uint32_t i = 0; i < INPUTS; i++)
    assumptions[i] = gate_encode(gates, wires[i].signal) ^ !(row >> i & 1);
  assert_int_equal(sat_solve(gates->sat, assumptions, INPUTS), SAT_SATISFIABLE);
  gates_forget_values(gates);
  for (uint32_t i = 0; i < WIRES; i++)
    assert_int_equal(gate_value(gates, wires[i].signal), wires[i].table >> row & 1);
  sat_reset(gates->sat);
}

static void gates_have_their_truth_tables(void **state) {
  (void)state;
  for (uint64_t round = 0; round < 1500; round++) {
    Dice dice = {round};
    Budget budget = {0};
    Gates gates;
    Inferences inferences = {.sat = sat_new((SatHooks){0}, &budget, &default_options),
                             .terms = &no_terms};
    gates_init(&gates, &inferences, &budget);
    Wire wires[WIRES] = {{0, 0xaaaaaaaa}, {0, 0xcccccccc}, {0, 0xf0f0f0f0},
                         {0, 0xff00ff00}, {0, 0xffff0000}, {SIGNAL_FALSE, 0}};
    for (uint32_t i = 0; i < INPUTS; i++)
      wires[i].signal = gate_input(&gates);
    for (uint32_t i = INPUTS + 1; i < WIRES; i++) {
      wires[i] = random_gate(&gates, &dice, wires, i);
      if (!roll(&dice, 5))
        gate_encode(&gates, wires[i].signal);
    }
    for (uint32_t row = 0; row < 1 << INPUTS; row++)
      check_row(&gates, wires, row);
    sat_free(gates.sat);
    gates_release(&gates);
  }
}

static void only_what_is_asked_for_is_encoded(void **state) {
  (void)state;
  Budget budget = {0};
  Gates gates;
  Inferences inferences = {.sat = sat_new((SatHooks){0}, &budget, &default_options),
                           .terms = &no_terms};
  gates_init(&gates, &inferences, &budget);
  const uint32_t before = sat_var_count(gates.sat);
  const Signal in[] = {gate_input(&gates), gate_input(&gates), gate_input(&gates)};
  const Signal all = gate_and(&gates, gate_and(&gates, in[0], in[1]), in[2]);
  assert_int_equal(gate_and(&gates, in[2], gate_and(&gates, in[1], in[0])), all);
  gate_xor(&gates, in[0], in[1]);
  gate_encode(&gates, all);
  assert_int_equal(sat_var_count(gates.sat), before + 4);
  sat_free(gates.sat);
  gates_release(&gates);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(gates_have_their_truth_tables),
      cmocka_unit_test(only_what_is_asked_for_is_encoded),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

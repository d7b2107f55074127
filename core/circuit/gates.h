/* A circuit of structurally hashed gates, of which the SAT engine sees only what is asked for.
 *
 * Building a gate simplifies it against its inputs, their inputs, and the literals that are fixed
 * for good, and costs no variable or clause. A gate is *encoded* when a literal is needed for it or
 * for a gate above it. All other gates still have a value under a full assignment: an input that
 * is not encoded is *free*, and keeps the value that it was last given.
 */
#ifndef DECORUM_CIRCUIT_GATES_H
#define DECORUM_CIRCUIT_GATES_H

#include "infer/infer.h"

/* Twice a gate, plus one if negated. Inputs of a gate are smaller than the gate. */
typedef uint32_t Signal;

enum { NO_SIGNAL = 0, SIGNAL_TRUE = 2, SIGNAL_FALSE = 3 };

typedef enum GateKind { GATE_INPUT, GATE_AND, GATE_XOR, GATE_ITE, GATE_MAJORITY } GateKind;

typedef struct Gate {
  Signal inputs[3]; /* NO_SIGNAL where unused */
  Lit lit;          /* NO_LIT until it is encoded */
  uint32_t epoch;   /* when `value` was computed, unless it is an input */
  uint8_t kind;
  uint8_t fanout; /* how many gates read it, counted up to two */
  bool value;
  bool has_phase; /* an input is first decided as `value` */
} Gate;

typedef struct Gates {
  Sat *sat;
  Inferences *inferences;
  Budget *budget;
  const Options *options;
  VEC(Gate) all;
  struct HashSlot *slots; /* the hash table of all gates but the inputs */
  uint32_t slot_count;
  uint32_t hashed;
  IdVec signals; /* by variable: the signal of its positive literal */
  uint32_t epoch;
  IdVec stack;
  IdVec clause;
} Gates;

void gates_init(Gates *gates, Inferences *inferences, Budget *budget);
void gates_release(Gates *gates);

static inline Signal signal_not(Signal signal) {
  return signal ^ 1;
}

static inline bool signal_is_constant(Signal signal) {
  return signal <= SIGNAL_FALSE;
}

/* Moves when a gate is added. */
static inline Gate *gate_of(const Gates *gates, Signal signal) {
  return &gates->all.data[signal >> 1];
}

/* NO_LIT unless it is encoded. */
static inline Lit gate_literal(const Gates *gates, Signal signal) {
  const Lit lit = gate_of(gates, signal)->lit;
  return lit ? lit ^ (signal & 1) : NO_LIT;
}

/* The constant that a signal is fixed to, or else the signal. */
static inline Signal gate_resolve(const Gates *gates, Signal signal) {
  const Lit lit = gate_literal(gates, signal);
  const int value = lit ? sat_fixed_value(gates->sat, lit) : 0;
  return value ? SIGNAL_TRUE + (value < 0) : signal;
}

Signal gate_input(Gates *gates);
Signal gate_from_literal(Gates *gates, Lit lit);
Signal gate_and(Gates *gates, Signal a, Signal b);
Signal gate_or(Gates *gates, Signal a, Signal b);
Signal gate_xor(Gates *gates, Signal a, Signal b);
Signal gate_ite(Gates *gates, Signal condition, Signal then, Signal otherwise);
Signal gate_majority(Gates *gates, Signal a, Signal b, Signal c);

/* Encodes a signal and all that it depends on. NO_LIT if the budget ran out; it can go on later. */
Lit gate_encode(Gates *gates, Signal signal);

/* Under a full assignment. Values are remembered until gates_forget_values. */
bool gate_value(Gates *gates, Signal signal);
void gates_forget_values(Gates *gates);

#endif

/* Drops the literals of a learned clause that the others imply (Sorensson and Biere), by a
 * depth-first search of the implication graph. */
#include "sat/internal.h"

enum { MAX_DEPTH = 1000 };

static void mark(Sat *sat, Var var, uint8_t flag) {
  sat->marks[var] |= flag;
  vec_push(sat->touched, var);
}

/* A literal is normally implied by an earlier one of its own level, so the clause must have one. */
static bool may_be_implied(const Sat *sat, Var var) {
  const Frame *frame = &sat->frames.data[sat->assignment.levels[var]];
  const Cause *cause = &sat->causes[var];
  return frame->seen && cause->position > frame->earliest && cause->reason != REASON_DECISION &&
         !(sat->marks[var] & MARK_NEEDED);
}

static bool is_covered(const Sat *sat, Var var) {
  return sat->marks[var] & (MARK_SEEN | MARK_REMOVABLE) || sat_is_unit(sat, var);
}

/* The stack holds pairs: a variable, and how much of its reason is known to be covered. */
static bool is_implied(Sat *sat, Var root) {
  if (!may_be_implied(sat, root))
    return false;
  IdVec *stack = &sat->stack;
  vec_clear(*stack);
  Var var = root;
  uint32_t next = 0;
  for (;;) {
    const LitSpan reason = sat_reason(sat, var);
    while (next < reason.size &&
           (lit_var(reason.lits[next]) == var || is_covered(sat, lit_var(reason.lits[next]))))
      next++;
    if (next == reason.size) {
      if (!stack->size)
        return true;
      mark(sat, var, MARK_REMOVABLE);
      next = vec_pop(*stack);
      var = vec_pop(*stack);
      continue;
    }
    const Var child = lit_var(reason.lits[next]);
    vec_push(*stack, var);
    vec_push(*stack, next + 1);
    if (stack->size > 2 * MAX_DEPTH || !may_be_implied(sat, child))
      break;
    var = child;
    next = 0;
  }
  for (uint32_t i = 2; i < stack->size; i += 2)
    mark(sat, stack->data[i], MARK_NEEDED);
  return false;
}

static void count_levels(Sat *sat) {
  for (uint32_t i = 1; i < sat->learned.size; i++) {
    const Var var = lit_var(sat->learned.data[i]);
    const uint32_t level = sat->assignment.levels[var];
    const uint32_t position = sat->causes[var].position;
    Frame *frame = &sat->frames.data[level];
    if (!frame->seen++) {
      vec_push(sat->levels, level);
      frame->earliest = position;
    }
    frame->earliest = MIN(frame->earliest, position);
  }
}

void sat_minimize(Sat *sat) {
  count_levels(sat);
  IdVec *learned = &sat->learned;
  uint32_t kept = 1;
  for (uint32_t i = 1; i < learned->size; i++)
    if (!is_implied(sat, lit_var(learned->data[i])))
      learned->data[kept++] = learned->data[i];
  learned->size = kept;
  vec_each (var, sat->touched)
    sat->marks[*var] &= MARK_SEEN;
  vec_clear(sat->touched);
  vec_each (level, sat->levels)
    sat->frames.data[*level].seen = 0;
  vec_clear(sat->levels);
}

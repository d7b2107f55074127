/* Drops the literals of a learned clause that the others imply (Sorensson and Biere), by a
 * depth-first search of the implication graph. Then shrinks it: the literals of one level give way
 * to their unique implication point, if that brings in nothing from lower levels (Fleury and
 * Biere). */
#include "sat/internal.h"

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
    if (stack->size > 2 * sat->options->sat_minimize_depth || !may_be_implied(sat, child))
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

/* Opens the reason's literals of `level`. False if one from a lower level is in the way. */
static bool expand(Sat *sat, Var var, uint32_t level, uint32_t *open) {
  if (sat->causes[var].reason == REASON_DECISION)
    return false;
  for (uint32_t i = 0;; i++) {
    const LitSpan reason = sat_reason(sat, var);
    if (i == reason.size)
      return true;
    const Var child = lit_var(reason.lits[i]);
    if (sat_is_unit(sat, child))
      continue;
    if (sat->assignment.levels[child] < level) {
      if (!is_covered(sat, child) && !is_implied(sat, child))
        return false;
    } else if (!(sat->marks[child] & MARK_SHRINKABLE)) {
      mark(sat, child, MARK_SHRINKABLE);
      ++*open;
    }
  }
}

/* The keys hold the literals of one level, in trail order. NO_LIT if nothing can replace them. */
static Lit find_level_point(Sat *sat, const uint64_t *keys, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    mark(sat, lit_var((Lit)keys[i]), MARK_SHRINKABLE);
  const uint32_t level = sat_level_of(sat, (Lit)keys[0]);
  uint32_t open = count;
  for (uint32_t position = (uint32_t)(keys[count - 1] >> 32);; position--) {
    const Lit lit = sat_trail(sat)->data[position];
    if (!(sat->marks[lit_var(lit)] & MARK_SHRINKABLE))
      continue;
    if (!--open)
      return lit_not(lit);
    if (!expand(sat, lit_var(lit), level, &open))
      return NO_LIT;
  }
}

/* Spares the assumptions' level: a clause that names an assumption is lost with its scope. */
static void shrink(Sat *sat) {
  IdVec *learned = &sat->learned;
  vec_clear(sat->keys);
  for (uint32_t i = 1; i < learned->size; i++) {
    const Lit lit = learned->data[i];
    vec_push(sat->keys, (uint64_t)sat->causes[lit_var(lit)].position << 32 | lit);
  }
  sat_sort_keys(sat);
  const uint64_t *keys = sat->keys.data;
  learned->size = 1;
  for (uint32_t end = sat->keys.size, start; end; end = start) {
    const uint32_t level = sat_level_of(sat, (Lit)keys[end - 1]);
    for (start = end - 1; start && sat_level_of(sat, (Lit)keys[start - 1]) == level;)
      start--;
    const bool eligible = end - start > 1 && level > sat_base_level(sat);
    const Lit point = eligible ? find_level_point(sat, keys + start, end - start) : NO_LIT;
    if (!point) {
      for (uint32_t i = end; i > start; i--)
        learned->data[learned->size++] = (Lit)keys[i - 1];
      continue;
    }
    learned->data[learned->size++] = point;
    if (!(sat->marks[lit_var(point)] & MARK_SEEN))
      vec_push(sat->analyzed, lit_var(point));
    sat->marks[lit_var(point)] |= MARK_SEEN;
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
  if (sat->options->sat_shrink && kept > sat->levels.size + 1)
    shrink(sat);
  vec_each (var, sat->touched)
    sat->marks[*var] &= MARK_SEEN;
  sat_note_involved(sat, &sat->touched);
  vec_clear(sat->touched);
  vec_each (level, sat->levels)
    sat->frames.data[*level].seen = 0;
  vec_clear(sat->levels);
}

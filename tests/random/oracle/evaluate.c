#include "oracle.h"

enum { MAX_CALL_DEPTH = 2000 };

static Value *evaluate(const Node *node, Value **frame);

int64_t calculate(Operator op, const Sort *sort, int64_t a, int64_t b) {
  const int64_t mask = sort->kind == BITVEC ? (1 << sort->number) - 1 : -1;
  if (a != (int32_t)a || b != (int32_t)b)
    fail_at_limit(SAMPLED);
  switch (op) {
  case ADD:
    return (a + b) & mask;
  case SUBTRACT:
    return (a - b) & mask;
  case MULTIPLY:
    return (a * b) & mask;
  case MAXIMUM:
    return a > b ? a : b;
  case MINIMUM:
    return a < b ? a : b;
  case MONUS:
    return a > b ? a - b : 0;
  case REMOVE:
    return b > 0 ? 0 : a;
  case BIT_AND:
    return a & b;
  case BIT_OR:
    return a | b;
  case BIT_XOR:
    return a ^ b;
  default:
    return a < b;
  }
}

/* One false conjunct is the whole reason, and so is one counterexample. */
static bool both_hold(const Node *node, Value **frame) {
  const Reasons before = reasons;
  if (!holds(node->args[0], frame))
    return false;
  const Reasons first = reasons;
  reasons = before;
  if (!holds(node->args[1], frame))
    return false;
  add_reasons(&reasons, &first);
  return true;
}

static bool always_holds(const Node *node, Value **frame) {
  const Reasons before = reasons;
  const int count = count_values(node->subject);
  Reasons all = reasons;
  Value *shadowed = frame[node->number];
  bool result = true;
  for (int i = 0; i < count && result; i++) {
    reasons = before;
    frame[node->number] = nth_value(node->subject, i);
    result = holds(node->args[0], frame);
    add_reasons(&all, &reasons);
  }
  frame[node->number] = shadowed;
  if (result)
    reasons = all;
  return result;
}

static bool at_most(const Node *node) {
  const int size = choose_size(node->subject);
  if (size == LARGE && node->number >= LARGE)
    add_reason(&reasons, SAMPLED);
  return size <= node->number;
}

bool holds(const Node *node, Value **frame) {
  switch (node->op) {
  case NOT:
    return !holds(node->args[0], frame);
  case AND:
    return both_hold(node, frame);
  case FORALL:
    return always_holds(node, frame);
  case AT_MOST:
    return at_most(node);
  case TEST:
    return number_of(evaluate(node->args[0], frame)) == node->number;
  case EQUAL:
  case PARTIAL_ORDER:
  case LINEAR_ORDER: {
    Value *a = evaluate(node->args[0], frame);
    Value *b = evaluate(node->args[1], frame);
    return node->op == EQUAL ? equal(a, b) : ordered(node, a, b);
  }
  default:
    return number_of(evaluate(node, frame)) != 0;
  }
}

static Value *apply(const Node *node, Value **frame) {
  if (!node->function->body) {
    Key key = extend((Key){0, 0}, (uintptr_t)node->function);
    for (int i = 0; i < node->count; i++)
      key = combine(key, key_of(evaluate(node->args[i], frame)));
    return hole(node->sort, key);
  }
  /* A frame has one more slot, which holds the depth of calls. */
  Value *inner[MAX_VARIABLES + 1] = {0};
  const int64_t depth = frame[MAX_VARIABLES] ? frame[MAX_VARIABLES]->number : 0;
  if (depth > MAX_CALL_DEPTH)
    fail_at_limit(SAMPLED);
  inner[MAX_VARIABLES] = new_value(KNOWN, &int_sort, depth + 1, 0);
  for (int i = 0; i < node->count; i++)
    inner[i] = evaluate(node->args[i], frame);
  return evaluate(node->function->body, inner);
}

/* A selector on another constructor is an unspecified function. */
static Value *select_field(const Node *node, Value *subject) {
  if (number_of(subject) == node->number)
    return field_of(subject, (int)node->number, node->field);
  const Key key = extend((Key){0, 0}, (uintptr_t)&subject->sort->constructors[node->number]);
  return hole(node->sort, combine(extend(key, (uint64_t)node->field), key_of(subject)));
}

static Value *gather(ValueKind kind, int64_t number, const Node *node, Value **frame) {
  Value *value = new_value(kind, node->sort, number, node->count);
  for (int i = 0; i < node->count; i++)
    value->parts[i] = evaluate(node->args[i], frame);
  return value;
}

static Value *operate(const Node *node, Value **frame) {
  if (node->sort->kind == ARRAY)
    return gather(CELLWISE, node->op, node, frame);
  const int64_t a = number_of(evaluate(node->args[0], frame));
  const int64_t b = number_of(evaluate(node->args[1], frame));
  if (node->op == JOIN || node->op == MEET)
    return new_value(KNOWN, node->sort, lattice_bound(node->op, node->sort, a, b), 0);
  return new_value(KNOWN, node->sort, calculate(node->op, node->sort, a, b), 0);
}

static Value *evaluate(const Node *node, Value **frame) {
  switch (node->op) {
  case LITERAL:
    return new_value(KNOWN, node->sort, node->number, 0);
  case VARIABLE:
    return frame[node->number];
  case APPLY:
    return apply(node, frame);
  case ITE:
    return evaluate(node->args[holds(node->args[0], frame) ? 1 : 2], frame);
  case SELECT: {
    Value *array = evaluate(node->args[0], frame);
    return cell_of(array, evaluate(node->args[1], frame));
  }
  case STORE:
    return gather(STORED, 0, node, frame);
  case FILL:
    return gather(FILLED, 0, node, frame);
  case CONSTRUCT:
    return gather(KNOWN, node->number, node, frame);
  case FIELD:
    return select_field(node, evaluate(node->args[0], frame));
  case TOP:
    return new_value(KNOWN, node->sort, lattice_top(node->sort), 0);
  default:
    if (node->op >= ADD || node->op == JOIN || node->op == MEET)
      return operate(node, frame);
    return new_value(KNOWN, &bool_sort, holds(node, frame), 0);
  }
}

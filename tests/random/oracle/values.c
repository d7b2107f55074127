/* Values that may contain holes. Looking inside one makes the choices that are needed. */
#include "oracle.h"

enum { MAX_LISTED = 512 };

static _Alignas(16) char memory[1 << 26];
static size_t used;

void release_values(void) {
  used = 0;
}

Value *new_value(ValueKind kind, Sort *sort, int64_t number, int parts) {
  const size_t bytes = sizeof(Value) + (size_t)parts * sizeof(Value *);
  count_step();
  if (used + bytes > sizeof memory)
    fail_at_limit(SAMPLED);
  Value *value = (Value *)(void *)(memory + used);
  used += bytes;
  value->kind = kind;
  value->sort = sort;
  value->number = number;
  return value;
}

Value *hole(Sort *sort, Key key) {
  Value *value = new_value(HOLE, sort, 0, 0);
  value->key = key;
  return value;
}

Value *filled(Sort *sort, Value *element) {
  Value *value = new_value(FILLED, sort, 0, 1);
  value->parts[0] = element;
  return value;
}

Value *stored(Value *array, Value *index, Value *element) {
  Value *value = new_value(STORED, array->sort, 0, 3);
  value->parts[0] = array;
  value->parts[1] = index;
  value->parts[2] = element;
  return value;
}

Key extend(Key key, uint64_t hash) {
  uint64_t mixed = key.hash * 0x9e3779b97f4a7c15U + hash + 0x632be59bd9b4e019U;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9U;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebU;
  return (Key){mixed ^ (mixed >> 31), key.elements};
}

Key combine(Key key, Key other) {
  key.elements |= other.elements;
  return extend(key, other.hash);
}

static int64_t nth_integer(int position) {
  static const int integers[] = {0, 1, 2, -1, 3, 4, -2, 5, 6, 7, -3, 8};
  return integers[position];
}

int64_t number_of(Value *value) {
  if (value->kind == KNOWN)
    return value->number;
  const Sort *sort = value->sort;
  switch (sort->kind) {
  case BOOL:
    return choose(value->key, 2, true)->value;
  case INT:
    return nth_integer(choose(value->key, 6 + 3 * reach, false)->value);
  case NATURAL:
    return choose(value->key, 3 + reach, false)->value;
  case BITVEC:
    return choose(value->key, 1 << sort->number, true)->value;
  case DECLARED:
    return choose_element(value->key, sort);
  case DATATYPE:
    if (value->number > 6 + 3 * reach)
      fail_at_limit(BEYOND_REACH);
    return sort->count == 1 ? 0 : choose(value->key, sort->count, true)->value;
  default:
    reject("a container is used as a number");
  }
}

/* A list's cell costs a depth of 2, and a tree's node 3. */
static int depth_of(const Constructor *constructor) {
  int branches = 0;
  for (int f = 0; f < constructor->count; f++)
    branches += constructor->fields[f]->inductive;
  return branches > 1 ? 3 : 2;
}

Value *field_of(Value *value, int constructor, int field) {
  if (value->kind == KNOWN)
    return value->parts[field];
  const Constructor *shape = &value->sort->constructors[constructor];
  const Key key = extend(extend(value->key, (uint64_t)constructor), (uint64_t)field);
  Value *part = hole(shape->fields[field], key);
  if (part->sort->inductive)
    part->number = value->number + depth_of(shape);
  return part;
}

Value *cell_of(Value *array, Value *index) {
  Sort *sort = array->sort->arguments[1];
  switch (array->kind) {
  case FILLED:
    return array->parts[0];
  case STORED:
    return equal(array->parts[1], index) ? array->parts[2] : cell_of(array->parts[0], index);
  case CELLWISE: {
    const int64_t a = number_of(cell_of(array->parts[0], index));
    const int64_t b = number_of(cell_of(array->parts[1], index));
    return new_value(KNOWN, sort, calculate((Operator)array->number, sort, a, b), 0);
  }
  default:
    return hole(sort, combine(array->key, key_of(index)));
  }
}

Key key_of(Value *value) {
  Sort *sort = value->sort;
  Key key = {0, 0};
  if (sort->kind == ARRAY) {
    const int count = count_values(sort->arguments[0]);
    for (int i = 0; i < count; i++) {
      Value *index = nth_value(sort->arguments[0], i);
      key = combine(combine(key, key_of(index)), key_of(cell_of(value, index)));
    }
    return key;
  }
  const int64_t number = number_of(value);
  key = extend(key, (uint64_t)number);
  if (sort->kind == DECLARED)
    key.elements = (uint64_t)1 << (sort->number * MAX_ELEMENTS + (int)number);
  if (sort->kind == DATATYPE)
    for (int f = 0; f < sort->constructors[number].count; f++)
      key = combine(key, key_of(field_of(value, (int)number, f)));
  return key;
}

/* One cell that differs is the whole reason, and so is one field. */
static bool equal_cells(Value *a, Value *b) {
  const Reasons before = reasons;
  const int count = count_values(a->sort->arguments[0]);
  Reasons all = reasons;
  for (int i = 0; i < count; i++) {
    reasons = before;
    Value *index = nth_value(a->sort->arguments[0], i);
    if (!equal(cell_of(a, index), cell_of(b, index)))
      return false;
    add_reasons(&all, &reasons);
  }
  reasons = all;
  return true;
}

static bool equal_fields(Value *a, Value *b, int constructor) {
  const Reasons before = reasons;
  Reasons all = reasons;
  for (int f = 0; f < a->sort->constructors[constructor].count; f++) {
    reasons = before;
    if (!equal(field_of(a, constructor, f), field_of(b, constructor, f)))
      return false;
    add_reasons(&all, &reasons);
  }
  reasons = all;
  return true;
}

bool equal(Value *a, Value *b) {
  if (a->kind == HOLE && b->kind == HOLE && a->key.hash == b->key.hash)
    return true;
  if (a->sort->kind == ARRAY)
    return equal_cells(a, b);
  const int64_t number = number_of(a);
  if (number != number_of(b))
    return false;
  return a->sort->kind != DATATYPE || equal_fields(a, b, (int)number);
}

static int listed(int count) {
  if (count > MAX_LISTED)
    fail_at_limit(SAMPLED);
  return count;
}

static int count_tuples(const Constructor *constructor) {
  int count = 1;
  for (int f = 0; f < constructor->count; f++)
    count = listed(count * count_values(constructor->fields[f]));
  return count;
}

/* Where the count leaves values out, `reasons` gets a limit that says so. */
int count_values(Sort *sort) {
  int count = 0;
  switch (sort->kind) {
  case BOOL:
    return 2;
  case BITVEC:
    return 1 << sort->number;
  case DECLARED:
    count = choose_size(sort);
    if (count == LARGE)
      add_reason(&reasons, LARGE_SORT);
    return count;
  case DATATYPE:
    if (sort->inductive)
      fail_at_limit(SAMPLED);
    for (int c = 0; c < sort->count; c++)
      count = listed(count + count_tuples(&sort->constructors[c]));
    return count;
  case ARRAY:
    count = 1;
    for (int i = count_values(sort->arguments[0]); i > 0; i--)
      count = listed(count * count_values(sort->arguments[1]));
    return count;
  default:
    add_reason(&reasons, SAMPLED);
    return 4;
  }
}

static Value *nth_array(Sort *sort, int position) {
  const int indices = count_values(sort->arguments[0]);
  const int elements = count_values(sort->arguments[1]);
  Value *array = filled(sort, nth_value(sort->arguments[1], 0));
  for (int i = 0; i < indices && position > 0; i++, position /= elements)
    array = stored(array, nth_value(sort->arguments[0], i),
                   nth_value(sort->arguments[1], position % elements));
  return array;
}

static Value *nth_tuple(Sort *sort, int position) {
  int c = 0;
  while (position >= count_tuples(&sort->constructors[c]))
    position -= count_tuples(&sort->constructors[c++]);
  const Constructor *constructor = &sort->constructors[c];
  Value *value = new_value(KNOWN, sort, c, constructor->count);
  for (int f = 0; f < constructor->count; f++) {
    const int count = count_values(constructor->fields[f]);
    value->parts[f] = nth_value(constructor->fields[f], position % count);
    position /= count;
  }
  return value;
}

/* Reads the size of each declared sort in it, because the value exists only if that is enough. */
Value *nth_value(Sort *sort, int position) {
  if (sort->kind == ARRAY)
    return nth_array(sort, position);
  if (sort->kind == DATATYPE)
    return nth_tuple(sort, position);
  if (sort->kind == DECLARED)
    choose_size(sort);
  return new_value(KNOWN, sort, position, 0);
}

/* The built-in operators, each reduced to the few that are evaluated. */
#include "oracle.h"

#include <string.h>

Node *new_node(Operator op, Sort *sort, int count, Node *const *args) {
  Node *node = allocate(sizeof *node + (size_t)count * sizeof(Node *));
  node->op = op;
  node->sort = sort;
  node->count = count;
  node->has_symbols = op == APPLY;
  for (int i = 0; i < count; i++) {
    node->args[i] = args[i];
    node->has_symbols |= args[i]->has_symbols;
  }
  return node;
}

Node *unary(Operator op, Sort *sort, Node *a) {
  return new_node(op, sort, 1, &a);
}

Node *binary(Operator op, Sort *sort, Node *a, Node *b) {
  return new_node(op, sort, 2, (Node *[]){a, b});
}

Node *literal(Sort *sort, int64_t number) {
  Node *node = new_node(LITERAL, sort, 0, NULL);
  node->number = number;
  return node;
}

void expect_sort(const Node *node, const Sort *sort) {
  if (node->sort != sort)
    reject("a term has the wrong sort");
}

Node *negation(Node *a) {
  expect_sort(a, &bool_sort);
  return unary(NOT, &bool_sort, a);
}

Node *if_then_else(Node *condition, Node *a, Node *b) {
  expect_sort(condition, &bool_sort);
  expect_sort(b, a->sort);
  return new_node(ITE, a->sort, 3, (Node *[]){condition, a, b});
}

static Node *both(Node *a, Node *b) {
  expect_sort(b, &bool_sort);
  return a ? binary(AND, &bool_sort, a, b) : b;
}

static Node *equality(Node *a, Node *b) {
  expect_sort(b, a->sort);
  return binary(EQUAL, &bool_sort, a, b);
}

static Sort *element_sort(const Node *array, const Node *index) {
  if (array->sort->kind != ARRAY)
    reject("a container is missing");
  expect_sort(index, array->sort->arguments[0]);
  return array->sort->arguments[1];
}

static Node *store(Node *array, Node *index, Node *element) {
  expect_sort(element, element_sort(array, index));
  return new_node(STORE, array->sort, 3, (Node *[]){array, index, element});
}

static Node *singleton(Node *member, Node *count) {
  Sort *sort = array_sort(member->sort, count->sort);
  return store(unary(FILL, sort, literal(count->sort, 0)), member, count);
}

static bool named(const char *name, const char *a, const char *b) {
  return !strcmp(name, a) || (b && !strcmp(name, b));
}

static Node *compare(const char *name, Node *a, Node *b) {
  expect_sort(b, a->sort);
  if (named(name, "=", NULL))
    return equality(a, b);
  if (named(name, "<", "bvult"))
    return binary(LESS, &bool_sort, a, b);
  if (named(name, ">", "bvugt"))
    return binary(LESS, &bool_sort, b, a);
  if (named(name, "<=", "bvule"))
    return negation(binary(LESS, &bool_sort, b, a));
  if (named(name, ">=", "bvuge"))
    return negation(binary(LESS, &bool_sort, a, b));
  return equality(binary(MONUS, a->sort, a, b), binary(MONUS, a->sort, a, a));
}

static Node *chain(const char *name, int count, Node **args) {
  static const char *const names[] = {"=",     "<",     ">",     "<=",         ">=",        "bvult",
                                      "bvugt", "bvule", "bvuge", "set.subset", "bag.subbag"};
  Node *result = NULL;
  for (size_t n = 0; n < sizeof names / sizeof *names; n++)
    if (named(name, names[n], NULL))
      for (int i = 1; i < count; i++)
        result = both(result, compare(name, args[i - 1], args[i]));
  return result;
}

static Node *fold(const char *name, int count, Node **args) {
  static const struct {
    const char *name, *synonym;
    Operator op;
  } table[] = {
      {"+", "bvadd", ADD},
      {"-", "bvsub", SUBTRACT},
      {"*", "bvmul", MULTIPLY},
      {"bvand", NULL, BIT_AND},
      {"bvor", NULL, BIT_OR},
      {"bvxor", "xor", BIT_XOR},
      {"set.union", "bag.union_max", MAXIMUM},
      {"set.inter", "bag.inter_min", MINIMUM},
      {"set.minus", "bag.difference_subtract", MONUS},
      {"bag.union_disjoint", NULL, ADD},
      {"bag.difference_remove", NULL, REMOVE},
      {"lattice.join", NULL, JOIN},
      {"lattice.meet", NULL, MEET},
  };
  for (size_t n = 0; n < sizeof table / sizeof *table; n++) {
    if (!named(name, table[n].name, table[n].synonym))
      continue;
    Node *result = args[0];
    if (table[n].op == JOIN || table[n].op == MEET)
      result->sort->has_lattice = true;
    for (int i = 1; i < count; i++) {
      expect_sort(args[i], result->sort);
      result = binary(table[n].op, result->sort, result, args[i]);
    }
    return result;
  }
  return NULL;
}

static Node *connective(const char *name, int count, Node **args) {
  Node *result = NULL;
  if (named(name, "and", NULL)) {
    for (int i = 0; i < count; i++)
      result = both(result, args[i]);
  } else if (named(name, "or", "=>")) {
    for (int i = 0; i < count; i++)
      result = both(result, name[0] == '=' && i < count - 1 ? args[i] : negation(args[i]));
    result = result ? negation(result) : NULL;
  } else if (named(name, "distinct", NULL)) {
    for (int i = 1; i < count; i++)
      for (int j = 0; j < i; j++)
        result = both(result, negation(equality(args[j], args[i])));
  }
  return result;
}

static Node *of_one(const char *name, Node *a) {
  if (named(name, "not", NULL))
    return negation(a);
  if (named(name, "-", NULL))
    return binary(SUBTRACT, a->sort, literal(a->sort, 0), a);
  if (named(name, "set.singleton", NULL))
    return singleton(a, literal(&bool_sort, 1));
  return NULL;
}

static Node *of_two(const char *name, Node *a, Node *b) {
  if (named(name, "select", NULL))
    return binary(SELECT, element_sort(a, b), a, b);
  if (named(name, "bag", NULL))
    return singleton(a, binary(MAXIMUM, &natural_sort, b, literal(&int_sort, 0)));
  if (!named(name, "set.member", "bag.member") && !named(name, "bag.count", NULL))
    return NULL;
  Node *count = binary(SELECT, element_sort(b, a), b, a);
  if (named(name, "bag.count", NULL))
    return binary(ADD, &int_sort, count, literal(&int_sort, 0));
  return binary(LESS, &bool_sort, literal(&int_sort, 0), count);
}

Node *builtin(const char *name, int count, Node **args) {
  if (count == 0)
    return NULL;
  if (count == 3 && named(name, "ite", NULL))
    return if_then_else(args[0], args[1], args[2]);
  if (count == 3 && named(name, "store", NULL))
    return store(args[0], args[1], args[2]);
  if (named(name, "set.insert", NULL)) {
    Node *set = args[count - 1];
    for (int i = 0; i < count - 1; i++)
      set = store(set, args[i], literal(&bool_sort, 1));
    return set;
  }
  Node *result = connective(name, count, args);
  if (!result && count == 1)
    return of_one(name, args[0]);
  if (!result && count == 2)
    result = of_two(name, args[0], args[1]);
  if (!result)
    result = chain(name, count, args);
  return result ? result : fold(name, count, args);
}

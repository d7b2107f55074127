/* From text to nodes. `variables` counts the slots that parameters and quantifiers have taken. */
#include "oracle.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static int64_t numeral(const Sexp *sexp) {
  return strtoll(atom_of(sexp), NULL, 10);
}

Sort *bind_variable(const Sexp *sorted_name, int slot) {
  if (slot >= MAX_VARIABLES)
    reject("too many variables");
  Node *variable = new_node(VARIABLE, parse_sort(item(sorted_name, 1)), 0, NULL);
  variable->number = slot;
  bind_name(atom_of(item(sorted_name, 0)))->node = variable;
  return variable->sort;
}

static int find_constructor(const Sort *sort, const char *name) {
  for (int c = 0; c < sort->count; c++)
    if (is_atom(item(sort->constructors[c].declaration, 0), name))
      return c;
  return -1;
}

static Node *test(Node *subject, const char *name) {
  Node *node = unary(TEST, &bool_sort, subject);
  node->number = find_constructor(subject->sort, name);
  if (node->number < 0)
    reject(name);
  return node;
}

static Node *field(Node *subject, int constructor, int position) {
  Node *node = unary(FIELD, subject->sort->constructors[constructor].fields[position], subject);
  node->number = constructor;
  node->field = position;
  return node;
}

static Node *select_field(Node *subject, const char *name) {
  const Sort *sort = subject->sort;
  for (int c = 0; c < sort->count; c++)
    for (int f = 0; f < sort->constructors[c].count; f++)
      if (is_atom(item(item(sort->constructors[c].declaration, f + 1), 0), name))
        return field(subject, c, f);
  return NULL;
}

static Node *construct(Sort *sort, const char *name, int count, Node **args) {
  const int c = find_constructor(sort, name);
  if (c < 0 || sort->constructors[c].count != count)
    return NULL;
  for (int f = 0; f < count; f++)
    if (args[f]->sort != sort->constructors[c].fields[f])
      return NULL;
  Node *node = new_node(CONSTRUCT, sort, count, args);
  node->number = c;
  return node;
}

static Node *apply_name(const char *name, int count, Node **args) {
  const Binding *binding = find_name(name);
  if (binding && binding->node && count == 0)
    return binding->node;
  if (binding && binding->function && binding->function->arity == count) {
    for (int i = 0; i < count; i++)
      expect_sort(args[i], binding->function->parameters[i]);
    Node *node = new_node(APPLY, binding->function->result, count, args);
    node->function = binding->function;
    return node;
  }
  Node *node = builtin(name, count, args);
  if (!node && count == 1)
    node = strncmp(name, "is-", 3) ? select_field(args[0], name) : test(args[0], name + 3);
  for (Sort *sort = scope.sorts; sort && !node; sort = sort->next)
    node = construct(sort, name, count, args);
  if (!node)
    reject(name);
  return node;
}

static Node *apply_qualified(const Sexp *head, int count, Node **args) {
  const Sexp *name = item(head, 1);
  Sort *sort = parse_sort(item(head, 2));
  if (sort->kind == ARRAY && is_atom(name, "const") && count == 1) {
    expect_sort(args[0], sort->arguments[1]);
    return unary(FILL, sort, args[0]);
  }
  if (sort->kind == ARRAY && (is_atom(name, "set.empty") || is_atom(name, "bag.empty")))
    return unary(FILL, sort, literal(sort->arguments[1], 0));
  if (is_atom(name, "lattice.top") || is_atom(name, "lattice.bottom")) {
    sort->has_lattice = true;
    return is_atom(name, "lattice.top") ? new_node(TOP, sort, 0, NULL) : literal(sort, 0);
  }
  Node *node = construct(sort, atom_of(name), count, args);
  return node ? node : apply_name(name->atom, count, args);
}

static Node *apply_indexed(const Sexp *head, int count, Node **args) {
  const Sexp *name = item(head, 1);
  if (is_atom(name, "is") && count == 1)
    return test(args[0], atom_of(item(head, 2)));
  if (is_atom(name, "fmf.card")) {
    Node *node = new_node(AT_MOST, &bool_sort, 0, NULL);
    node->subject = parse_sort(item(head, 2));
    node->number = numeral(item(head, 3));
    return node;
  }
  const bool linear = is_atom(name, "linear-order");
  if (count != 2 || (!linear && !is_atom(name, "partial-order")))
    reject(atom_of(name));
  expect_sort(args[1], args[0]->sort);
  Node *node = new_node(linear ? LINEAR_ORDER : PARTIAL_ORDER, &bool_sort, 2, args);
  node->number = numeral(item(head, 2));
  return node;
}

static Node *apply(const Sexp *head, int count, Node **args) {
  if (head->atom)
    return apply_name(head->atom, count, args);
  return is_atom(item(head, 0), "as") ? apply_qualified(head, count, args)
                                      : apply_indexed(head, count, args);
}

static Node *parse_let(const Sexp *sexp, int variables) {
  const Sexp *pairs = item(sexp, 1);
  Node **values = allocate((size_t)pairs->count * sizeof(Node *));
  for (int i = 0; i < pairs->count; i++)
    values[i] = parse_term(item(item(pairs, i), 1), variables);
  Binding *outer = scope.bindings;
  for (int i = 0; i < pairs->count; i++)
    bind_name(atom_of(item(item(pairs, i), 0)))->node = values[i];
  Node *body = parse_term(item(sexp, 2), variables);
  scope.bindings = outer;
  return body;
}

static Node *parse_cases(Node *subject, const Sexp *cases, int position, int variables) {
  const Sexp *pattern = item(item(cases, position), 0);
  const char *name = atom_of(pattern->atom ? pattern : item(pattern, 0));
  const int c = find_constructor(subject->sort, name);
  Binding *outer = scope.bindings;
  if (c < 0)
    bind_name(name)->node = subject;
  else
    for (int f = 0; f < subject->sort->constructors[c].count; f++)
      bind_name(atom_of(item(pattern, f + 1)))->node = field(subject, c, f);
  Node *body = parse_term(item(item(cases, position), 1), variables);
  scope.bindings = outer;
  if (c < 0 || position == cases->count - 1)
    return body;
  Node *rest = parse_cases(subject, cases, position + 1, variables);
  return if_then_else(test(subject, name), body, rest);
}

static Node *parse_quantifier(const Sexp *sexp, int position, int variables) {
  const bool exists = is_atom(item(sexp, 0), "exists");
  if (position == item(sexp, 1)->count)
    return parse_term(item(sexp, 2), variables);
  Binding *outer = scope.bindings;
  Sort *sort = bind_variable(item(item(sexp, 1), position), variables);
  Node *body = parse_quantifier(sexp, position + 1, variables + 1);
  scope.bindings = outer;
  expect_sort(body, &bool_sort);
  Node *node = unary(FORALL, &bool_sort, exists ? negation(body) : body);
  node->subject = sort;
  node->number = variables;
  return exists ? negation(node) : node;
}

static Node *parse_atom(const char *text) {
  if (!strcmp(text, "true") || !strcmp(text, "false"))
    return literal(&bool_sort, text[0] == 't');
  if (isdigit(text[0]) && strlen(text) < 10 && !strchr(text, '.'))
    return literal(&int_sort, strtoll(text, NULL, 10));
  if (!strncmp(text, "#b", 2))
    return literal(bitvec_sort((int)strlen(text + 2)), strtoll(text + 2, NULL, 2));
  if (!strncmp(text, "#x", 2))
    return literal(bitvec_sort(4 * (int)strlen(text + 2)), strtoll(text + 2, NULL, 16));
  return apply_name(text, 0, NULL);
}

Node *parse_term(const Sexp *sexp, int variables) {
  if (sexp->atom)
    return parse_atom(sexp->atom);
  const Sexp *head = item(sexp, 0);
  if (is_atom(head, "_") || is_atom(head, "as"))
    return apply(sexp, 0, NULL);
  if (is_atom(head, "!"))
    return parse_term(item(sexp, 1), variables);
  if (is_atom(head, "let"))
    return parse_let(sexp, variables);
  if (is_atom(head, "match"))
    return parse_cases(parse_term(item(sexp, 1), variables), item(sexp, 2), 0, variables);
  if (is_atom(head, "forall") || is_atom(head, "exists"))
    return parse_quantifier(sexp, 0, variables);
  Node **args = allocate((size_t)sexp->count * sizeof(Node *));
  for (int i = 1; i < sexp->count; i++)
    args[i - 1] = parse_term(item(sexp, i), variables);
  return apply(head, sexp->count - 1, args);
}

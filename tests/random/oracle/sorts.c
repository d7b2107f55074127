#include "oracle.h"

#include <stdlib.h>
#include <string.h>

Scope scope;
Sort bool_sort = {.kind = BOOL};
Sort int_sort = {.kind = INT};
Sort natural_sort = {.kind = NATURAL};

Binding *bind_name(const char *name) {
  Binding *binding = allocate(sizeof *binding);
  binding->name = name;
  binding->next = scope.bindings;
  scope.bindings = binding;
  return binding;
}

Binding *find_name(const char *name) {
  Binding *binding = scope.bindings;
  while (binding && (binding->name[0] != name[0] || strcmp(binding->name, name) != 0))
    binding = binding->next;
  return binding;
}

static Sort *intern(Sort wanted) {
  for (Sort *sort = scope.sorts; sort; sort = sort->next)
    if (sort->kind == wanted.kind && sort->number == wanted.number &&
        sort->declaration == wanted.declaration && sort->arguments[0] == wanted.arguments[0] &&
        sort->arguments[1] == wanted.arguments[1])
      return sort;
  wanted.next = scope.sorts;
  scope.sorts = memcpy(allocate(sizeof wanted), &wanted, sizeof wanted);
  return scope.sorts;
}

Sort *declare_sort(void) {
  if (scope.declared_sorts == MAX_DECLARED_SORTS)
    reject("too many declared sorts");
  return intern((Sort){.kind = DECLARED, .number = scope.declared_sorts++});
}

Sort *bitvec_sort(int width) {
  if (width < 1 || width > 5)
    reject("a bit-vector is too wide");
  return intern((Sort){.kind = BITVEC, .number = width});
}

Sort *array_sort(Sort *index, Sort *element) {
  return intern((Sort){.kind = ARRAY, .arguments = {index, element}});
}

static bool contains(const Sort *sort, const Sort *target, int depth) {
  if (depth == 0)
    return false;
  if (sort->kind == ARRAY)
    return sort->arguments[1] == target || contains(sort->arguments[1], target, depth - 1);
  for (int c = 0; c < sort->count; c++)
    for (int f = 0; f < sort->constructors[c].count; f++) {
      const Sort *field = sort->constructors[c].fields[f];
      if (field == target || (field && contains(field, target, depth - 1)))
        return true;
    }
  return false;
}

static void fill_constructors(Sort *sort, const Sexp *list) {
  sort->constructors = allocate((size_t)list->count * sizeof(Constructor));
  sort->count = list->count;
  for (int c = 0; c < list->count; c++) {
    Constructor *constructor = &sort->constructors[c];
    constructor->declaration = item(list, c);
    constructor->fields = allocate((size_t)item(list, c)->count * sizeof(Sort *));
    constructor->count = item(list, c)->count - 1;
    for (int f = 0; f < constructor->count; f++)
      constructor->fields[f] = parse_sort(item(item(item(list, c), f + 1), 1));
  }
  for (Sort *other = scope.sorts; other; other = other->next)
    other->inductive = other->kind == DATATYPE && contains(other, other, 4);
}

static Sort *instantiate(const Sexp *declaration, const Sexp *use) {
  const bool parametric = is_atom(item(declaration, 0), "par");
  const int count = parametric ? item(declaration, 1)->count : 0;
  if (count > 2)
    reject("too many sort parameters");
  Sort wanted = {.kind = DATATYPE, .declaration = declaration};
  for (int i = 0; i < count; i++)
    wanted.arguments[i] = parse_sort(item(use, i + 1));
  Sort *sort = intern(wanted);
  if (sort->constructors)
    return sort;
  Binding *outer = scope.bindings;
  for (int i = 0; i < count; i++)
    bind_name(atom_of(item(item(declaration, 1), i)))->sort = wanted.arguments[i];
  fill_constructors(sort, parametric ? item(declaration, 2) : declaration);
  scope.bindings = outer;
  return sort;
}

Sort *parse_sort(const Sexp *sexp) {
  const Sexp *head = sexp->atom ? sexp : item(sexp, 0);
  if (is_atom(head, "Bool"))
    return &bool_sort;
  if (is_atom(head, "Int"))
    return &int_sort;
  if (is_atom(head, "_") && is_atom(item(sexp, 1), "BitVec"))
    return bitvec_sort((int)strtol(atom_of(item(sexp, 2)), NULL, 10));
  if (is_atom(head, "Array"))
    return array_sort(parse_sort(item(sexp, 1)), parse_sort(item(sexp, 2)));
  if (is_atom(head, "Set"))
    return array_sort(parse_sort(item(sexp, 1)), &bool_sort);
  if (is_atom(head, "Bag"))
    return array_sort(parse_sort(item(sexp, 1)), &natural_sort);
  const Binding *binding = find_name(atom_of(head));
  if (binding && binding->datatype)
    return instantiate(binding->datatype, sexp);
  if (!binding || !binding->sort)
    reject(head->atom);
  return binding->sort;
}

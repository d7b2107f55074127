#include "smtlib/scope.h"
#include "theory/theory.h"

static void bind_built_in(Scope *scope, SortKind kind) {
  const SortClass *class = sort_class_table[kind];
  if (!class || !class->name || class->indexed || class->internal)
    return;
  FamilyInfo family = {FAMILY_CONTAINER, kind, .arity = class->parameters};
  family.name = names_intern(&scope->names, class->name, strlen(class->name));
  if (!class->parameters) {
    family.kind = FAMILY_ALIAS;
    family.body = shape_leaf(scope, sort_make(scope->terms, kind, 0, NO_SORT));
  }
  scope_bind_family(scope, family);
  if (class->alias) {
    family.name = names_intern(&scope->names, class->alias, strlen(class->alias));
    scope_bind_family(scope, family);
  }
}

Scope *scope_new(void) {
  Scope *scope = NEW(Scope);
  scope->terms = terms_new();
  scope->shapes = terms_new();
  names_init(&scope->names);
  vec_cover(scope->bindings, 1);
  vec_cover(scope->families, 1);
  for (int kind = 0; kind < KIND_COUNT; kind++)
    bind_built_in(scope, (SortKind)kind);
  scope_bind_stand_ins(scope);
  scope->theory_sorts = scope->built_in = scope->bindings.size;
  return scope;
}

void scope_free(Scope *scope) {
  terms_free(scope->terms);
  terms_free(scope->shapes);
  names_free(&scope->names);
  vec_free(scope->bindings);
  vec_free(scope->abstracts);
  vec_free(scope->recursive);
  vec_free(scope->families);
  vec_free(scope->constructors);
  vec_free(scope->fields);
  vec_free(scope->shape_depths);
  vec_free(scope->sort_of_shape);
  vec_free(scope->instance_of);
  vec_free(scope->declared_by);
  vec_free(scope->depth_of);
  map_free(&scope->stand_ins);
  vec_free(scope->sorts);
  free(scope);
}

static uint32_t *newest_binding(const Scope *scope, const Binding *binding) {
  NameInfo *info = name_info(&scope->names, binding->name);
  return binding->kind == BINDING_SORT ? &info->sort : &info->function;
}

static bool binds_recursive_function(const Scope *scope, const Binding *binding) {
  return binding->kind == BINDING_FUNCTION && binding->symbol &&
         symbol_info(scope->terms, binding->symbol)->kind == SYMBOL_RECURSIVE;
}

void scope_bind(Scope *scope, Binding binding) {
  uint32_t *newest = newest_binding(scope, &binding);
  binding.older = *newest;
  *newest = scope->bindings.size;
  if (binding.kind == BINDING_ABSTRACT)
    vec_push(scope->abstracts, scope->bindings.size);
  if (binds_recursive_function(scope, &binding))
    vec_push(scope->recursive, binding.symbol);
  vec_push(scope->bindings, binding);
}

Family scope_bind_family(Scope *scope, FamilyInfo family) {
  const Family id = scope->families.size;
  vec_push(scope->families, family);
  scope_bind(scope, (Binding){.kind = BINDING_SORT, .name = family.name, .family = id});
  return id;
}

void scope_truncate(Scope *scope, uint32_t size) {
  while (scope->bindings.size > size) {
    const Binding binding = vec_pop(scope->bindings);
    *newest_binding(scope, &binding) = binding.older;
    if (binding.kind == BINDING_ABSTRACT)
      scope->abstracts.size--;
    if (binds_recursive_function(scope, &binding))
      scope->recursive.size--;
  }
}

uint64_t scope_weight(const Scope *scope) {
  const Terms *terms = scope->terms;
  return (uint64_t)terms->nodes.size + terms->symbols.size + terms->sorts.size +
         scope->names.infos.size + scope->families.size + scope->shapes->nodes.size;
}

Family scope_family_of(const Scope *scope, Sort sort) {
  const Shape instance = ids_get(&scope->instance_of, sort);
  return instance ? term_payload(scope->shapes, instance) : NO_FAMILY;
}

/* One part that is missing decides, so a part that has been seen needs no second look. */
static bool has_parts(const Scope *scope, Sort sort, Map *seen) {
  const SortInfo *info = sort_info(scope->terms, sort);
  if (info->index)
    return !map_add(seen, sort) ||
           (has_parts(scope, info->index, seen) && has_parts(scope, info->cell, seen));
  if (info->tuple) {
    uint32_t count = 0;
    const Sort *components = sort_components(scope->terms, &sort, &count);
    while (count && has_parts(scope, components[count - 1], seen))
      count--;
    return !count;
  }
  const Family family = ids_get(&scope->declared_by, sort);
  if (!family)
    return true;
  const uint32_t binding = name_info(&scope->names, scope_family(scope, family)->name)->sort;
  bool has = binding && scope_binding(scope, binding)->family == family;
  for (uint32_t i = 0; has && i < scope_family(scope, family)->arity; i++)
    has = has_parts(scope, instance_argument(scope, scope->instance_of.data[sort], i), seen);
  return has;
}

bool scope_has_sort(const Scope *scope, Sort sort) {
  Map seen = {0};
  const bool has = has_parts(scope, sort, &seen);
  map_free(&seen);
  return has;
}

Symbol scope_member(const Scope *scope, const Binding *binding, Sort datatype) {
  if (!binding->family || binding->family != scope_family_of(scope, datatype))
    return NO_SYMBOL;
  const Terms *terms = scope->terms;
  const IdVec *constructors = &sort_info(terms, datatype)->constructors;
  const SymbolInfo *sample = symbol_info(terms, binding->symbol);
  if (sample->kind == SYMBOL_CONSTRUCTOR)
    return constructors->data[sample->position];
  const uint32_t position = symbol_info(terms, sample->constructor)->position;
  return constructor_selector(constructors->data[position], sample->position);
}

Symbol scope_find_member(const Scope *scope, Name name, SymbolKind kind, Sort datatype) {
  uint32_t binding = name_info(&scope->names, name)->function;
  for (; binding; binding = scope_binding(scope, binding)->older) {
    const Symbol member = scope_member(scope, scope_binding(scope, binding), datatype);
    if (member && symbol_info(scope->terms, member)->kind == kind)
      return member;
  }
  return NO_SYMBOL;
}

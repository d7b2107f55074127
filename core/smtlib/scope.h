/* What names mean: a stack of bindings, threaded from each name to its older ones.
 *
 * A function's name may have several bindings at once, with different signatures. A sort's newest
 * binding hides the others.
 *
 * The solver knows only ground sorts. A *family* is what a sort's name stands for, such as List,
 * and a *shape* is a sort expression that may mention parameters, such as (List X). Shapes are
 * terms in a table of their own, which gives them sharing and substitution: OP_ELEMENT holds a
 * ground sort, OP_PARAMETER a position, and OP_APPLY a family over shapes.
 */
#ifndef DECORUM_SMTLIB_SCOPE_H
#define DECORUM_SMTLIB_SCOPE_H

#include "smtlib/names.h"

typedef uint32_t Family;
typedef Term Shape;

enum { NO_FAMILY = 0, NO_SHAPE = 0 };

typedef enum FamilyKind {
  FAMILY_ALIAS, /* stands for its body: so do Bool, parameters, and declared sorts without any */
  FAMILY_CONTAINER,
  FAMILY_DECLARED,
  FAMILY_DATATYPE,
} FamilyKind;

typedef struct FamilyInfo {
  FamilyKind kind;
  SortKind container;
  Name name;
  uint32_t arity;
  Shape body;
  uint32_t first_constructor;
  uint32_t constructor_count;
  const char *undecided; /* for its instances; see SortInfo */
} FamilyInfo;

typedef struct ConstructorShape {
  Name name;
  uint32_t offset; /* in the command that declares it, as for a field */
  uint32_t first_field;
  uint32_t field_count;
  bool inferable; /* the sorts of its fields decide all of its family's parameters */
} ConstructorShape;

typedef struct FieldShape {
  Name name;
  uint32_t offset;
  Shape shape;
} FieldShape;

typedef enum BindingKind {
  BINDING_SORT,
  BINDING_FUNCTION,
  BINDING_GENERIC,  /* a constructor or selector of `family`; `symbol` is that of one instance */
  BINDING_LABEL,    /* from :named */
  BINDING_ABSTRACT, /* a constant that stands for an abstract value such as @S_0 */
  BINDING_LITERAL,  /* a constant for a string literal that may equal others */
} BindingKind;

typedef struct Binding {
  BindingKind kind;
  Name name;
  uint32_t older;
  Symbol symbol;
  Term term; /* if it takes no arguments and is not generic */
  Family family;
  uint32_t expansion; /* of a definition: see smtlib/expansion.c */
} Binding;

typedef struct Scope {
  Terms *terms;
  Names names;
  VEC(Binding) bindings; /* from 1 */
  uint32_t theory_sorts; /* the bindings below this are the sorts of the built-in theories */
  uint32_t built_in;     /* the bindings below this belong to theories, users' included */
  IdVec abstracts;       /* the bindings of BINDING_ABSTRACT */
  IdVec recursive;       /* the symbols of the recursive functions that are bound */
  VEC(FamilyInfo) families;
  VEC(ConstructorShape) constructors;
  VEC(FieldShape) fields;
  Terms *shapes;
  IdVec shape_depths;  /* the leaf of NO_SORT stands for every shape that is too deep */
  IdVec sort_of_shape; /* for closed shapes that were made ground before */
  IdVec instance_of;   /* for a sort from a declared or datatype family, its shape over leaves */
  IdVec declared_by;   /* for a declared sort or datatype, the family that bears its name */
  IdVec depth_of;      /* how deeply each sort nests, once that is known */
  Map stand_ins;       /* sorts and functions by their text; see smtlib/stand_in.c */
  IdVec sorts;         /* every declared sort, in scope or not */
} Scope;

/* Owns a new table of terms. */
Scope *scope_new(void);
void scope_free(Scope *scope);

void scope_bind(Scope *scope, Binding binding);
Family scope_bind_family(Scope *scope, FamilyInfo family);

/* stand_in.c: binds the sorts of the theories that Decorum lacks. */
void scope_bind_stand_ins(Scope *scope);

/* Drops the newest bindings until `size` are left. */
void scope_truncate(Scope *scope, uint32_t size);

/* How many records of all kinds it holds, live or not. */
uint64_t scope_weight(const Scope *scope);

static inline Binding *scope_binding(const Scope *scope, uint32_t binding) {
  assert(binding && binding < scope->bindings.size);
  return &scope->bindings.data[binding];
}

static inline FamilyInfo *scope_family(const Scope *scope, Family family) {
  assert(family && family < scope->families.size);
  return &scope->families.data[family];
}

static inline const char *scope_text(const Scope *scope, Name name) {
  return name_info(&scope->names, name)->text;
}

static inline Shape shape_leaf(Scope *scope, Sort sort) {
  return term_make(scope->shapes, OP_ELEMENT, NO_SORT, sort, 0, NULL);
}

static inline Shape shape_parameter(Scope *scope, uint32_t position) {
  return term_make(scope->shapes, OP_PARAMETER, NO_SORT, position, 0, NULL);
}

static inline Sort instance_argument(const Scope *scope, Shape instance, uint32_t position) {
  return term_payload(scope->shapes, term_arg(scope->shapes, instance, position));
}

/* NO_FAMILY unless the sort is a datatype, or a declared sort with parameters. */
Family scope_family_of(const Scope *scope, Sort sort);

/* Whether a script can still write the sort: no name in it has been popped. */
bool scope_has_sort(const Scope *scope, Sort sort);

/* The constructor or selector that a binding names in `datatype`, or NO_SYMBOL. */
Symbol scope_member(const Scope *scope, const Binding *binding, Sort datatype);

/* The same for any binding of a name. */
Symbol scope_find_member(const Scope *scope, Name name, SymbolKind kind, Sort datatype);

#endif

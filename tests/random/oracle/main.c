/* The commands. After one that is refused, every check up to the next reset is unknown. */
#include "oracle.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_LEVELS = 64 };

static Node *assertions[MAX_ASSERTIONS];
static Scope levels[MAX_LEVELS];
static int level;
static long effort = 1600000;
static bool refused;
static jmp_buf refusal;

void reject(const char *reason) {
  printf("(error \"refused: %s\")\n", reason);
  longjmp(refusal, 1);
}

static void add_assertion(const Sexp *sexp) {
  if (scope.assertions == MAX_ASSERTIONS)
    reject("too many assertions");
  Node *node = parse_term(sexp, 0);
  expect_sort(node, &bool_sort);
  assertions[scope.assertions++] = node;
}

static Function *declare(const Sexp *name, const Sexp *parameters, bool named, const Sexp *result) {
  Function *function = allocate(sizeof *function);
  function->arity = parameters->count;
  function->parameters = allocate((size_t)function->arity * sizeof(Sort *));
  for (int i = 0; i < function->arity; i++)
    function->parameters[i] =
        parse_sort(named ? item(item(parameters, i), 1) : item(parameters, i));
  function->result = parse_sort(result);
  bind_name(atom_of(name))->function = function;
  return function;
}

static void define(const Sexp *name, const Sexp *parameters, const Sexp *body) {
  Function *function = find_name(atom_of(name))->function;
  Binding *outer = scope.bindings;
  for (int i = 0; i < parameters->count; i++)
    bind_variable(item(parameters, i), i);
  function->body = parse_term(body, parameters->count);
  expect_sort(function->body, function->result);
  scope.bindings = outer;
}

static void define_together(const Sexp *heads, const Sexp *bodies) {
  for (int i = 0; i < heads->count; i++)
    declare(item(item(heads, i), 0), item(item(heads, i), 1), true, item(item(heads, i), 2));
  for (int i = 0; i < heads->count; i++)
    define(item(item(heads, i), 0), item(item(heads, i), 1), item(bodies, i));
}

/* Constructors are looked up among the sorts, so those without parameters are made at once. */
static void make_datatype(const Sexp *name, const Sexp *declaration) {
  if (!is_atom(item(declaration, 0), "par"))
    parse_sort(name);
}

static void declare_datatypes(const Sexp *heads, const Sexp *bodies) {
  for (int i = 0; i < heads->count; i++)
    bind_name(atom_of(item(item(heads, i), 0)))->datatype = item(bodies, i);
  for (int i = 0; i < heads->count; i++)
    make_datatype(item(item(heads, i), 0), item(bodies, i));
}

static void run_declaration(const Sexp *name, const Sexp *command) {
  static const Sexp nothing = {0};
  if (is_atom(name, "declare-sort")) {
    bind_name(atom_of(item(command, 1)))->sort = declare_sort();
  } else if (is_atom(name, "define-sort")) {
    Sort *sort = parse_sort(item(command, 3));
    bind_name(atom_of(item(command, 1)))->sort = sort;
  } else if (is_atom(name, "declare-datatype")) {
    bind_name(atom_of(item(command, 1)))->datatype = item(command, 2);
    make_datatype(item(command, 1), item(command, 2));
  } else if (is_atom(name, "declare-datatypes")) {
    declare_datatypes(item(command, 1), item(command, 2));
  } else if (is_atom(name, "declare-const")) {
    declare(item(command, 1), &nothing, false, item(command, 2));
  } else if (is_atom(name, "declare-fun")) {
    declare(item(command, 1), item(command, 2), false, item(command, 3));
  } else if (is_atom(name, "define-fun") || is_atom(name, "define-fun-rec")) {
    declare(item(command, 1), item(command, 2), true, item(command, 3));
    define(item(command, 1), item(command, 2), item(command, 4));
  } else if (is_atom(name, "define-funs-rec")) {
    define_together(item(command, 1), item(command, 2));
  } else if (!is_atom(name, "set-logic") && !is_atom(name, "set-option") &&
             !is_atom(name, "set-info")) {
    reject(atom_of(name));
  }
}

static void change_level(const Sexp *command, bool push) {
  for (long n = command->count > 1 ? strtol(atom_of(item(command, 1)), NULL, 10) : 1; n > 0; n--) {
    if (level == (push ? MAX_LEVELS : 0))
      reject("no such level");
    if (push)
      levels[level++] = scope;
    else
      scope = levels[--level];
  }
}

static void check(const Sexp *command) {
  const int asserted = scope.assertions;
  for (int i = 0; command->count > 1 && i < item(command, 1)->count; i++)
    add_assertion(item(item(command, 1), i));
  puts(search(assertions, scope.assertions, effort));
  scope.assertions = asserted;
}

static bool is_check(const Sexp *name) {
  return is_atom(name, "check-sat") || is_atom(name, "check-sat-assuming");
}

static void run(const Sexp *command) {
  const Sexp *name = item(command, 0);
  if (is_atom(name, "echo")) {
    puts(atom_of(item(command, 1)));
    (void)fflush(stdout);
  } else if (is_atom(name, "reset") || is_atom(name, "reset-assertions")) {
    scope = (Scope){0};
    level = 0;
    refused = false;
    release_all();
  } else if (refused) {
    if (is_check(name))
      puts("unknown");
  } else if (is_check(name)) {
    check(command);
  } else if (is_atom(name, "assert")) {
    add_assertion(item(command, 1));
  } else if (is_atom(name, "push") || is_atom(name, "pop")) {
    change_level(command, is_atom(name, "push"));
  } else {
    run_declaration(name, command);
  }
}

static void run_or_refuse(const Sexp *command) {
  if (!setjmp(refusal)) {
    run(command);
    return;
  }
  refused = true;
  if (command->count > 0 && is_check(command->items[0]))
    puts("unknown");
}

int main(int argc, char **argv) {
  if (argc > 1)
    effort = strtol(argv[1], NULL, 10);
  for (const Sexp *command = read_sexp(); command; command = read_sexp())
    run_or_refuse(command);
  return 0;
}

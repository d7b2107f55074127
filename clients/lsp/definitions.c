/* Finds the names that a command brings into scope. A half-written command yields what it has. */
#include "clients/lsp/script.h"

static void define(Script *script, DefinitionKind kind, Node name, Node whole, Node parameter,
                   Node sort) {
  if (node_is(&script->syntax, name, NODE_SYMBOL))
    array_push(script->definitions,
               (Definition){kind, name, whole, parameter, sort, script->commands.count - 1});
}

/* name (parameter ...) Sort */
static void define_function(Script *script, DefinitionKind kind, Node name) {
  const Syntax *syntax = &script->syntax;
  const Node parameters = node_next(syntax, name);
  define(script, kind, name, node_parent(syntax, name), node_first(syntax, parameters),
         node_next(syntax, parameters));
}

static void define_constructor(Script *script, Node datatype, Node whole) {
  const Syntax *syntax = &script->syntax;
  const Node name = node_is(syntax, whole, NODE_LIST) ? node_first(syntax, whole) : whole;
  const Node first = node_child(syntax, whole, 1);
  define(script, DEFINITION_CONSTRUCTOR, name, whole, first, datatype);
  for (Node field = first; field; field = node_next(syntax, field))
    define(script, DEFINITION_SELECTOR, node_first(syntax, field), field, datatype,
           node_child(syntax, field, 1));
}

static void define_datatype(Script *script, Node name, Node whole, Node first_constructor) {
  if (!node_is(&script->syntax, name, NODE_SYMBOL))
    return;
  define(script, DEFINITION_DATATYPE, name, whole, 0, 0);
  for (Node node = first_constructor; node; node = node_next(&script->syntax, node))
    define_constructor(script, name, node);
}

static Node first_constructor_of(const Syntax *syntax, Node body) {
  return node_first(syntax,
                    node_has_head(syntax, body, "par") ? node_child(syntax, body, 2) : body);
}

/* Before SMT-LIB 2.6, the first list had sort parameters, and each body began with its name. */
static void define_datatypes(Script *script, Node command) {
  const Syntax *syntax = &script->syntax;
  Node header = node_first(syntax, node_child(syntax, command, 1));
  const bool legacy = !node_is(syntax, header, NODE_LIST);
  for (Node body = node_first(syntax, node_child(syntax, command, 2)); body;
       body = node_next(syntax, body), header = node_next(syntax, header)) {
    if (legacy)
      define_datatype(script, node_first(syntax, body), body, node_child(syntax, body, 1));
    else
      define_datatype(script, node_first(syntax, header), command,
                      first_constructor_of(syntax, body));
  }
}

static void define_labels(Script *script, Node command) {
  const Syntax *syntax = &script->syntax;
  for (Node node = command; node < node_info(syntax, command)->after; node++) {
    const Node annotation = node_parent(syntax, node);
    if (node_is(syntax, node, NODE_KEYWORD) && node_spells(syntax, node, ":named") &&
        node_has_head(syntax, annotation, "!"))
      define(script, DEFINITION_LABEL, node_next(syntax, node), annotation, 0, 0);
  }
}

static void define_declared(Script *script, Node command) {
  const Syntax *syntax = &script->syntax;
  const Node name = node_child(syntax, command, 1);
  const Node second = node_next(syntax, name);
  if (node_has_head(syntax, command, "declare-const"))
    define(script, DEFINITION_DECLARED, name, command, 0, second);
  else if (node_has_head(syntax, command, "declare-fun"))
    define_function(script, DEFINITION_DECLARED, name);
  else if (node_has_head(syntax, command, "define-const"))
    define(script, DEFINITION_DEFINED, name, command, 0, second);
  else if (node_has_head(syntax, command, "define-fun") ||
           node_has_head(syntax, command, "define-fun-rec"))
    define_function(script, DEFINITION_DEFINED, name);
  else if (node_has_head(syntax, command, "define-funs-rec"))
    for (Node header = node_first(syntax, name); header; header = node_next(syntax, header))
      define_function(script, DEFINITION_DEFINED, node_first(syntax, header));
  else if (node_has_head(syntax, command, "declare-sort") ||
           node_has_head(syntax, command, "define-sort"))
    define(script, DEFINITION_SORT, name, command, 0, 0);
  else if (node_has_head(syntax, command, "declare-datatype"))
    define_datatype(script, name, command, first_constructor_of(syntax, second));
  else if (node_has_head(syntax, command, "declare-datatypes"))
    define_datatypes(script, command);
}

void script_find_definitions(Script *script) {
  const Command command = array_last(script->commands);
  if (command.kind == COMMAND_OTHER)
    define_declared(script, command.node);
  if (command.kind == COMMAND_OTHER || command.kind == COMMAND_ASSERT)
    define_labels(script, command.node);
}

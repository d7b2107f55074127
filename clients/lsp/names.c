#include "clients/lsp/names.h"

static bool is_command(const Syntax *syntax, Node list, const char *name) {
  return !node_parent(syntax, list) && node_has_head(syntax, list, name);
}

static bool is_argument(const Syntax *syntax, Node node, const char *head, uint32_t index) {
  const Node list = node_parent(syntax, node);
  return node_has_head(syntax, list, head) && node_child(syntax, list, index) == node;
}

/* If the list is `name (parameter ...) Sort` with more around it, the position of the name. */
static bool is_header(const Syntax *syntax, Node list, uint32_t *name) {
  *name = !node_parent(syntax, list);
  return is_command(syntax, list, "define-fun") || is_command(syntax, list, "define-fun-rec") ||
         is_argument(syntax, node_parent(syntax, list), "define-funs-rec", 1);
}

static bool lists_sorted_variables(const Syntax *syntax, Node list) {
  const Node owner = node_parent(syntax, list);
  uint32_t name = 0;
  if (is_header(syntax, owner, &name))
    return node_child(syntax, owner, name + 1) == list;
  return is_argument(syntax, list, "forall", 1) || is_argument(syntax, list, "exists", 1);
}

static bool starts_sort(const Syntax *syntax, Place place) {
  const Node list = place.list;
  const uint32_t index = place.index;
  uint32_t name = 0;
  if (is_header(syntax, list, &name))
    return index == name + 2;
  if (lists_sorted_variables(syntax, node_parent(syntax, list)))
    return index == 1;
  if (node_parent(syntax, list))
    return index == 2 && (node_has_head(syntax, list, "as") ||
                          (node_has_head(syntax, list, "_") &&
                           node_spells(syntax, node_child(syntax, list, 1), "fmf.card")));
  if (node_has_head(syntax, list, "declare-const") || node_has_head(syntax, list, "define-const"))
    return index == 2;
  if (node_has_head(syntax, list, "declare-fun"))
    return index >= 2;
  return node_has_head(syntax, list, "declare-sort") ||
         node_has_head(syntax, list, "define-sort") ||
         node_has_head(syntax, list, "declare-datatype") ||
         node_has_head(syntax, list, "declare-datatypes") ||
         node_has_head(syntax, list, "get-min-cardinality");
}

WordKind names_expected(const Script *script, Place place) {
  const Syntax *syntax = &script->syntax;
  if (node_is(syntax, place.atom, NODE_KEYWORD))
    return WORD_KEYWORD;
  if (!place.list || (!place.index && !node_parent(syntax, place.list)))
    return WORD_COMMAND;
  for (; place.list; place = syntax_outer_place(syntax, place))
    if (starts_sort(syntax, place))
      return WORD_SORT;
  return WORD_TERM;
}

/* Collects local names. Where they are bound, and not yet in scope, only `atom` itself counts. */
typedef struct Search {
  const Script *script;
  Node atom;
  uint32_t command;
  Definitions *found;
} Search;

static void add_local(Search *search, bool in_scope, Definition local) {
  local.command = search->command;
  if (node_is(&search->script->syntax, local.name, NODE_SYMBOL) &&
      (in_scope || local.name == search->atom))
    array_push(*search->found, local);
}

static void add_pairs(Search *search, bool in_scope, Node list, bool sorted) {
  const Syntax *syntax = &search->script->syntax;
  for (Node pair = node_first(syntax, list); pair; pair = node_next(syntax, pair))
    add_local(search, in_scope,
              (Definition){DEFINITION_VARIABLE, node_first(syntax, pair), pair,
                           .sort = sorted ? node_child(syntax, pair, 1) : 0});
}

static void add_sort_parameters(Search *search, bool in_scope, Node list) {
  const Syntax *syntax = &search->script->syntax;
  for (Node name = node_first(syntax, list); name; name = node_next(syntax, name))
    add_local(search, in_scope, (Definition){DEFINITION_SORT_PARAMETER, name, .whole = name});
}

static const Definition *find_constructor(const Search *search, Node name) {
  const Script *script = search->script;
  for (uint32_t i = script->definitions.count; i--;) {
    const Definition *known = &script->definitions.items[i];
    if (known->kind == DEFINITION_CONSTRUCTOR && script_sees(script, search->command, known) &&
        span_equal(node_name(&script->syntax, known->name), node_name(&script->syntax, name)))
      return known;
  }
  return NULL;
}

static void add_pattern(Search *search, bool in_scope, Node pattern) {
  const Syntax *syntax = &search->script->syntax;
  if (!node_is(syntax, pattern, NODE_LIST)) {
    if (!find_constructor(search, pattern))
      add_local(search, in_scope, (Definition){DEFINITION_VARIABLE, pattern, .whole = pattern});
    return;
  }
  const Definition *constructor = find_constructor(search, node_first(syntax, pattern));
  Node field = constructor ? constructor->parameter : 0;
  for (Node name = node_child(syntax, pattern, 1); name; name = node_next(syntax, name)) {
    add_local(
        search, in_scope,
        (Definition){DEFINITION_VARIABLE, name, pattern, .sort = node_child(syntax, field, 1)});
    field = node_next(syntax, field);
  }
}

static void add_variables(Search *search, Place place) {
  const Syntax *syntax = &search->script->syntax;
  const Node list = place.list;
  const Node second = node_child(syntax, list, 1);
  uint32_t name = 0;
  if (is_header(syntax, list, &name)) {
    add_pairs(search, place.index > name + 2, node_child(syntax, list, name + 1), true);
  } else if (is_argument(syntax, list, "define-funs-rec", 2)) {
    const Node headers = node_child(syntax, node_parent(syntax, list), 1);
    add_pairs(search, true, node_child(syntax, node_child(syntax, headers, place.index), 1), true);
  } else if (is_argument(syntax, node_parent(syntax, list), "match", 2)) {
    add_pattern(search, place.index > 0, node_first(syntax, list));
  } else if (node_has_head(syntax, list, "let")) {
    add_pairs(search, place.index > 1, second, false);
  } else if (node_has_head(syntax, list, "forall") || node_has_head(syntax, list, "exists")) {
    add_pairs(search, place.index > 1, second, true);
  }
}

static void add_sorts(Search *search, Place place) {
  const Syntax *syntax = &search->script->syntax;
  if (node_has_head(syntax, place.list, "par") ||
      is_command(syntax, place.list, "declare-datatypes"))
    add_sort_parameters(search, place.index > 1, node_child(syntax, place.list, 1));
  else if (is_command(syntax, place.list, "define-sort"))
    add_sort_parameters(search, place.index > 2, node_child(syntax, place.list, 2));
}

void names_in_scope(const Script *script, Place place, Definitions *found) {
  const WordKind kind = names_expected(script, place);
  if (kind != WORD_SORT && kind != WORD_TERM)
    return;
  Search search = {script, place.atom, script_command_of(script, place.list), found};
  for (; place.list; place = syntax_outer_place(&script->syntax, place))
    (kind == WORD_SORT ? add_sorts : add_variables)(&search, place);
  for (uint32_t i = script->definitions.count; i--;) {
    const Definition *known = &script->definitions.items[i];
    if (definition_is_sort(known) == (kind == WORD_SORT) &&
        script_sees(script, search.command, known))
      array_push(*found, *known);
  }
}

static void select_named(const Syntax *syntax, const Definitions *visible, Span name,
                         bool constructors_only, Definitions *found) {
  for (uint32_t i = 0; i < visible->count; i++) {
    const Definition *known = &visible->items[i];
    if (!span_equal(node_name(syntax, known->name), name) ||
        (constructors_only && known->kind != DEFINITION_CONSTRUCTOR))
      continue;
    array_push(*found, *known);
    if (definition_is_sort(known) || known->kind == DEFINITION_VARIABLE)
      return;
  }
}

void names_resolve(const Script *script, Place place, Definitions *found) {
  const Syntax *syntax = &script->syntax;
  if (!node_is(syntax, place.atom, NODE_SYMBOL))
    return;
  for (uint32_t i = 0; i < script->definitions.count; i++) {
    if (script->definitions.items[i].name == place.atom) {
      array_push(*found, script->definitions.items[i]);
      return;
    }
  }
  Definitions visible = {0};
  names_in_scope(script, place, &visible);
  const Span name = node_name(syntax, place.atom);
  const Span tester = span_of("is-");
  select_named(syntax, &visible, name, false, found);
  if (!found->count && span_starts_with(name, tester))
    select_named(syntax, &visible, span_from(name, tester.size), true, found);
  free(visible.items);
}

void names_write_sort(const Script *script, const Definition *definition, Buffer *text) {
  const Syntax *syntax = &script->syntax;
  const DefinitionKind kind = definition->kind;
  if (kind == DEFINITION_LABEL &&
      is_command(syntax, node_parent(syntax, definition->whole), "assert"))
    buffer_text(text, "Bool");
  if (!definition->sort)
    return;
  const bool paired = kind == DEFINITION_DEFINED || kind == DEFINITION_CONSTRUCTOR;
  for (Node parameter = definition->parameter; parameter;) {
    buffer_byte(text, parameter == definition->parameter ? '(' : ' ');
    buffer_span_append(text,
                       node_text(syntax, paired ? node_child(syntax, parameter, 1) : parameter));
    parameter = kind == DEFINITION_SELECTOR ? 0 : node_next(syntax, parameter);
  }
  if (definition->parameter)
    buffer_text(text, ") -> ");
  buffer_span_append(text, node_text(syntax, definition->sort));
}

#include "clients/lsp/script.h"

/* A command with at most one argument, of this kind. */
typedef struct Shape {
  const char *name;
  NodeKind argument;
  CommandKind kind;
} Shape;

static const Shape shapes[] = {
    {"assert", NODE_LIST, COMMAND_ASSERT},
    {"assert", NODE_SYMBOL, COMMAND_ASSERT},
    {"check-sat-assuming", NODE_LIST, COMMAND_CHECK},
    {"push", NODE_NONE, COMMAND_PUSH},
    {"push", NODE_NUMBER, COMMAND_PUSH},
    {"pop", NODE_NONE, COMMAND_POP},
    {"pop", NODE_NUMBER, COMMAND_POP},
    {"reset", NODE_NONE, COMMAND_RESET},
    {"reset-assertions", NODE_NONE, COMMAND_RESET_ASSERTIONS},
    {"exit", NODE_NONE, COMMAND_EXIT},
    {"echo", NODE_STRING, COMMAND_QUERY},
    {"get-assertions", NODE_NONE, COMMAND_QUERY},
    {"get-assignment", NODE_NONE, COMMAND_QUERY},
    {"get-info", NODE_KEYWORD, COMMAND_QUERY},
    {"get-min-cardinality", NODE_LIST, COMMAND_QUERY},
    {"get-min-cardinality", NODE_SYMBOL, COMMAND_QUERY},
    {"get-model", NODE_NONE, COMMAND_QUERY},
    {"get-option", NODE_KEYWORD, COMMAND_QUERY},
    {"get-unsat-assumptions", NODE_NONE, COMMAND_QUERY},
    {"get-unsat-core", NODE_NONE, COMMAND_QUERY},
    {"get-value", NODE_LIST, COMMAND_QUERY},
};

/* The assertion stack, as the commands so far have left it. */
typedef struct Stack {
  uint64_t depth;
  Numbers live; /* commands whose level is open */
  bool global_declarations;
  Numbers lasting; /* commands whose names last until a reset */
} Stack;

/* Between bars it is an ordinary symbol, which names no command. */
static Span command_name(const Syntax *syntax, Node node) {
  return node_text(syntax, node_first(syntax, node));
}

static CommandKind kind_of(const Syntax *syntax, Node node) {
  if (node_info(syntax, node)->unfinished)
    return COMMAND_OTHER;
  const Span name = command_name(syntax, node);
  if (span_equal(name, span_of("check-sat")))
    return COMMAND_CHECK;
  const Node argument = node_child(syntax, node, 1);
  if (node_next(syntax, argument))
    return COMMAND_OTHER;
  for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
    if (node_is(syntax, argument, shapes[i].argument) && span_equal(name, span_of(shapes[i].name)))
      return shapes[i].kind;
  return COMMAND_OTHER;
}

static void move_depth(const Syntax *syntax, Stack *stack, Command *command) {
  const Node argument = node_child(syntax, command->node, 1);
  uint64_t levels = 1;
  if (argument && !span_to_number(node_text(syntax, argument), UINT32_MAX, &levels))
    command->kind = COMMAND_OTHER;
  else if (command->kind == COMMAND_PUSH && stack->depth + levels > MAX_LEVELS)
    command->kind = COMMAND_BAD_PUSH;
  else if (command->kind == COMMAND_PUSH)
    stack->depth += levels;
  else if (levels > stack->depth)
    command->kind = COMMAND_BAD_POP;
  else
    stack->depth -= levels;
}

static void end_scopes(Script *script, Stack *stack, uint64_t from_depth, uint32_t end) {
  while (stack->live.count) {
    Command *command = &script->commands.items[array_last(stack->live)];
    if (command->depth < from_depth)
      break;
    command->scope_end = command->names_end = end;
    stack->live.count--;
  }
}

static void end_everything(Script *script, Stack *stack, uint32_t end) {
  end_scopes(script, stack, 0, end);
  for (; stack->lasting.count; stack->lasting.count--)
    script->commands.items[array_last(stack->lasting)].names_end = end;
  stack->global_declarations = false;
}

/* The solver refuses to change :global-declarations once there are declarations. */
static void note_option(const Script *script, Stack *stack, Node node) {
  const Syntax *syntax = &script->syntax;
  const Node keyword = node_child(syntax, node, 1);
  if (node_spells(syntax, keyword, ":global-declarations") ||
      node_spells(syntax, keyword, ":global-decls"))
    stack->global_declarations =
        stack->lasting.count || node_spells(syntax, node_next(syntax, keyword), "true");
}

static void add_command(Script *script, Stack *stack, Node node) {
  const Syntax *syntax = &script->syntax;
  const uint32_t index = script->commands.count;
  Command command = {.kind = kind_of(syntax, node), .node = node};
  if (command.kind == COMMAND_PUSH || command.kind == COMMAND_POP) {
    move_depth(syntax, stack, &command);
    end_scopes(script, stack, stack->depth + 1, index);
  } else if (command.kind == COMMAND_RESET || command.kind == COMMAND_RESET_ASSERTIONS) {
    command.global = true;
    stack->depth = 0;
    if (command.kind == COMMAND_RESET)
      end_everything(script, stack, index);
    end_scopes(script, stack, 0, index);
  } else if (command.kind == COMMAND_OTHER &&
             span_equal(command_name(syntax, node), span_of("set-option"))) {
    command.global = true;
    note_option(script, stack, node);
  }
  command.depth = stack->depth;
  array_push(script->commands, command);
  array_push(stack->live, index);

  const uint32_t known = script->definitions.count;
  script_find_definitions(script);
  if (stack->global_declarations && script->definitions.count > known) {
    array_last(script->commands).global = true;
    array_push(stack->lasting, index);
  }
}

void script_parse(Script *script, Span source) {
  *script = (Script){0};
  syntax_parse(&script->syntax, source);
  const Syntax *syntax = &script->syntax;
  Stack stack = {0};
  for (Node node = 1; node < syntax->nodes.count; node = node_info(syntax, node)->after)
    add_command(script, &stack, node);
  end_everything(script, &stack, script->commands.count);
  free(stack.live.items);
  free(stack.lasting.items);
  while (script->reached < script->commands.count &&
         script_command(script, script->reached)->kind != COMMAND_EXIT)
    script->reached++;
}

void script_free(Script *script) {
  syntax_free(&script->syntax);
  free(script->commands.items);
  free(script->definitions.items);
}

uint32_t script_common_commands(const Script *a, const Script *b) {
  const uint32_t most = smaller(a->commands.count, b->commands.count);
  uint32_t count = 0;
  while (count < most && span_equal(node_text(&a->syntax, script_command(a, count)->node),
                                    node_text(&b->syntax, script_command(b, count)->node)))
    count++;
  return count;
}

uint32_t script_command_of(const Script *script, Node node) {
  uint32_t low = 0;
  for (uint32_t high = script->commands.count; high - low > 1;) {
    const uint32_t middle = low + (high - low) / 2;
    *(script_command(script, middle)->node <= node ? &low : &high) = middle;
  }
  return low;
}

/* As in Z3, check-sat takes assumptions too, without a list around them. */
Node script_first_assumption(const Script *script, uint32_t check) {
  const Syntax *syntax = &script->syntax;
  const Node node = script_command(script, check)->node;
  const Node argument = node_child(syntax, node, 1);
  return node_has_head(syntax, node, "check-sat") ? argument : node_first(syntax, argument);
}

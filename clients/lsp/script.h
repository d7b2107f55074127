/* A text as a list of commands: what each does to the assertion stack, and which names it brings.
 *
 * Commands, definitions and nodes are numbered from the start of the text. So where two scripts
 * begin with the same commands, a number from that part means the same in both.
 */
#ifndef DECORUM_LSP_SCRIPT_H
#define DECORUM_LSP_SCRIPT_H

#include "clients/lsp/syntax.h"

/* As in the solver. */
#define MAX_LEVELS (UINT32_MAX - 1)

/* A command that has any kind but the first is known to have the right shape. */
typedef enum CommandKind {
  COMMAND_OTHER, /* a declaration, an option, or a mistake */
  COMMAND_ASSERT,
  COMMAND_CHECK,
  COMMAND_QUERY,
  COMMAND_PUSH,
  COMMAND_POP,
  COMMAND_BAD_PUSH, /* beyond MAX_LEVELS */
  COMMAND_BAD_POP,  /* of more levels than are open */
  COMMAND_RESET_ASSERTIONS,
  COMMAND_RESET,
  COMMAND_EXIT,
} CommandKind;

typedef struct Command {
  CommandKind kind;
  Node node;
  uint64_t depth;     /* levels open after it */
  uint32_t scope_end; /* the command that closes its level, or else the number of commands */
  uint32_t names_end; /* the same for its names, which :global-declarations makes last longer */
  bool global;        /* no pop undoes it */
  bool checkpoint;    /* see replica.h */
} Command;

typedef enum DefinitionKind {
  DEFINITION_SORT,
  DEFINITION_DATATYPE,
  DEFINITION_SORT_PARAMETER,
  DEFINITION_DECLARED,
  DEFINITION_DEFINED,
  DEFINITION_CONSTRUCTOR,
  DEFINITION_SELECTOR,
  DEFINITION_LABEL,
  DEFINITION_VARIABLE,
} DefinitionKind;

typedef struct Definition {
  DefinitionKind kind;
  Node name;
  Node whole;     /* the text that defines it */
  Node parameter; /* the first; the others are its siblings. Of a selector, its datatype's name. */
  Node sort;      /* of its value; none where the text does not say */
  uint32_t command;
} Definition;

typedef ARRAY(Definition) Definitions;

typedef struct Script {
  Syntax syntax;
  ARRAY(Command) commands;
  uint32_t reached;        /* how many commands come before (exit) */
  Definitions definitions; /* without local names */
} Script;

void script_parse(Script *script, Span source);
void script_free(Script *script);

/* How many commands the two begin with, whatever blanks and comments lie between them. */
uint32_t script_common_commands(const Script *a, const Script *b);

/* The command that a node belongs to. There must be one. */
uint32_t script_command_of(const Script *script, Node node);

static inline const Command *script_command(const Script *script, uint32_t index) {
  return &script->commands.items[index];
}

static inline const NodeInfo *script_extent(const Script *script, uint32_t command) {
  return node_info(&script->syntax, script_command(script, command)->node);
}

/* A check's first assumption; the others are its siblings. */
Node script_first_assumption(const Script *script, uint32_t check);

static inline bool definition_is_sort(const Definition *definition) {
  return definition->kind <= DEFINITION_SORT_PARAMETER;
}

static inline bool script_sees(const Script *script, uint32_t command, const Definition *known) {
  return known->command <= command && command < script_command(script, known->command)->names_end;
}

/* definitions.c: adds the names of the command that has just been appended. */
void script_find_definitions(Script *script);

#endif

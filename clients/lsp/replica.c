#include "clients/lsp/replica.h"

#include <inttypes.h>

enum { NEAREST_CHECKPOINT = 16, CHECKPOINT_GROWTH = 4 };

#define NAME_PREFIX "decorum-lsp!"

/* What makes assumptions of a command's arguments: text around them all, and around each. */
typedef struct Wrapping {
  const char *start;
  const char *before;
  const char *after;
  const char *end;
} Wrapping;

static void mark_before(Script *script, uint32_t end) {
  for (uint64_t distance = NEAREST_CHECKPOINT; distance < end; distance *= CHECKPOINT_GROWTH)
    script->commands.items[end - distance].checkpoint = true;
}

void replica_place_checkpoints(Script *script, uint32_t focus) {
  Command *commands = script->commands.items;
  mark_before(script, script->reached);
  if (focus < script->reached) {
    mark_before(script, focus);
    commands[focus].checkpoint = focus > 0;
  }
  /* A checkpoint ends with the level that it is in, so another goes before that level. */
  for (uint32_t i = 0; i < script->reached; i++) {
    if (commands[i].kind != COMMAND_PUSH)
      continue;
    const uint32_t end = commands[i].scope_end;
    const bool closed = end < script->reached && commands[end].kind == COMMAND_POP;
    if (!closed)
      continue;
    for (uint32_t inside = i + 1; inside <= end; inside++)
      commands[i].checkpoint |= commands[inside].checkpoint;
    i = end;
  }
}

/* Going back even for a command that was appended keeps checkpoints from piling up as one types. */
void replica_invalidate(Replica *replica, uint32_t command) {
  replica->stale |= command <= replica->position && replica->position;
  replica->valid = smaller(replica->valid, command);
}

void replica_fail(Replica *replica) {
  replica->stale = true;
  replica->valid = replica->levels.count = 0;
}

static void start_over(Replica *replica, const Script *script, uint32_t kept) {
  buffer_text(&replica->batch, "(reset)\n");
  while (kept && script_command(script, kept - 1)->kind != COMMAND_RESET)
    kept--;
  replica->position = replica->floor = kept;
  replica->levels.count = 0;
}

static void go_back(Replica *replica, const Script *script, uint32_t kept) {
  uint32_t count = replica->levels.count;
  while (count && replica->levels.items[count - 1].command > kept)
    count--;
  if (!count || replica->levels.items[count - 1].command < replica->floor) {
    start_over(replica, script, kept);
    return;
  }
  buffer_format(&replica->batch, "(pop %u)\n", replica->levels.count - count + 1);
  replica->levels.count = count - 1;
  replica->position = replica->levels.items[count - 1].command;
}

static void open_level(Replica *replica, Level level) {
  buffer_text(&replica->batch, "(push 1)\n");
  array_push(replica->levels, level);
}

static void close_levels(Replica *replica, uint64_t depth) {
  const uint32_t count = replica->levels.count;
  while (replica->levels.count && array_last(replica->levels).inner > depth)
    replica->levels.count--;
  if (replica->levels.count == count)
    return;
  buffer_format(&replica->batch, "(pop %u)\n", count - replica->levels.count);
  const Level last = replica->levels.items[replica->levels.count];
  if (last.outer < depth)
    open_level(replica, (Level){last.command, last.outer, depth});
}

static void copy_node(Replica *replica, const Script *script, const char *before, Node node,
                      const char *after) {
  const Span text = node_text(&script->syntax, node);
  const uint32_t offset =
      node_info(&script->syntax, node)->start - script_extent(script, replica->position)->start;
  buffer_text(&replica->batch, before);
  array_push(replica->pieces, (Piece){(uint32_t)replica->batch.size, (uint32_t)text.size,
                                      replica->position, offset});
  buffer_span_append(&replica->batch, text);
  buffer_text(&replica->batch, after);
}

/* Has each node from `first` on read by a check that then fails, in a piece of no command. So it
 * does not search, and leaves no name behind, even with :global-declarations. */
static void probe(Replica *replica, const Script *script, Node first, const Wrapping *wrapping) {
  if (!first)
    return;
  buffer_format(&replica->batch, "(check-sat %s", wrapping->start);
  for (Node node = first; node; node = node_next(&script->syntax, node))
    copy_node(replica, script, wrapping->before, node, wrapping->after);
  array_push(replica->pieces, (Piece){.at = (uint32_t)replica->batch.size, .command = UINT32_MAX});
  buffer_format(&replica->batch, "%s :stop)\n", wrapping->end);
}

static void probe_arguments(Replica *replica, const Script *script, const Command *command) {
  static const Wrapping formulas = {"", "", " ", ""};
  static const Wrapping terms = {"(let (", "(x ", ")", ") true)"};
  static const Wrapping sort = {"", "(_ fmf.card ", " 1)", ""};
  const Syntax *syntax = &script->syntax;
  const Node argument = node_child(syntax, command->node, 1);
  if (command->kind == COMMAND_CHECK)
    probe(replica, script, script_first_assumption(script, replica->position), &formulas);
  else if (node_has_head(syntax, command->node, "get-value"))
    probe(replica, script, node_first(syntax, argument), &terms);
  else if (node_has_head(syntax, command->node, "get-min-cardinality"))
    probe(replica, script, argument, &sort);
}

/* Names are never used twice, since with :global-declarations they outlast their level. */
static void name_assertion(Replica *replica, const Script *script, const Command *command) {
  copy_node(replica, script, "(assert (! ", node_child(&script->syntax, command->node, 1), "");
  buffer_format(&replica->batch, " :named " NAME_PREFIX "%" PRIu64 "!%u))\n", ++replica->serial,
                replica->position);
}

bool replica_named_command(const char *name, uint32_t *command) {
  uint64_t number = 0;
  if (!span_starts_with(span_of(name), span_of(NAME_PREFIX)) ||
      !span_to_number(span_of(strrchr(name, '!') + 1), UINT32_MAX, &number))
    return false;
  *command = (uint32_t)number;
  return true;
}

static void add_command(Replica *replica, const Script *script, Style style) {
  const uint32_t index = replica->position;
  const Command *command = script_command(script, index);
  const uint64_t depth = index ? command[-1].depth : 0;
  if (command->checkpoint && !command->global)
    open_level(replica, (Level){index, depth, depth});
  switch (command->kind) {
  case COMMAND_PUSH:
    if (command->depth > depth)
      open_level(replica, (Level){index, depth, command->depth});
    break;
  case COMMAND_POP:
    close_levels(replica, command->depth);
    break;
  case COMMAND_CHECK:
  case COMMAND_QUERY:
    if (style == STYLE_PROBING)
      probe_arguments(replica, script, command);
    break;
  case COMMAND_BAD_PUSH:
  case COMMAND_BAD_POP:
  case COMMAND_EXIT:
    break;
  default:
    if (command->kind == COMMAND_ASSERT && style == STYLE_NAMING)
      name_assertion(replica, script, command);
    else
      copy_node(replica, script, "", command->node, "\n");
  }
  if (command->kind == COMMAND_RESET || command->kind == COMMAND_RESET_ASSERTIONS)
    replica->levels.count = 0;
  replica->position++;
  if (command->global)
    replica->floor = replica->position;
}

void replica_advance(Replica *replica, const Script *script, uint32_t target, Style style,
                     size_t bytes) {
  buffer_clear(&replica->batch);
  replica->pieces.count = 0;
  if (replica->stale || replica->position > target)
    go_back(replica, script, smaller(replica->valid, target));
  while (replica->position < target) {
    const NodeInfo *extent = script_extent(script, replica->position);
    if (replica->pieces.count && replica->batch.size + (extent->end - extent->start) > bytes)
      break;
    add_command(replica, script, style);
    /* Whatever followed would be read as a part of it. */
    if (extent->unfinished)
      break;
  }
  replica->valid = replica->position;
  replica->stale = false;
}

bool replica_locate(const Replica *replica, uint32_t at, uint32_t *command, uint32_t *offset) {
  uint32_t low = 0;
  for (uint32_t high = replica->pieces.count; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (replica->pieces.items[middle].at <= at)
      low = middle + 1;
    else
      high = middle;
  }
  if (!low)
    return false;
  const Piece *piece = &replica->pieces.items[low - 1];
  *command = piece->command;
  *offset = piece->offset + (at - piece->at < piece->size ? at - piece->at : 0);
  return piece->command < replica->valid;
}

void replica_free(Replica *replica) {
  free(replica->levels.items);
  free(replica->pieces.items);
  buffer_free(&replica->batch);
  *replica = (Replica){0};
}

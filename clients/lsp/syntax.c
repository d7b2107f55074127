#include "clients/lsp/syntax.h"

#include "clients/lsp/vocabulary.h"
#include "protocol/command.h"

#include <ctype.h>

typedef struct Scanner {
  Syntax *syntax;
  const char *text; /* ends in a NUL, and has no other */
  uint32_t at;
  uint32_t limit;
  uint32_t boundary; /* the last result of likely_end */
} Scanner;

static bool is_blank(char byte) {
  return byte == ' ' || (byte >= '\t' && byte <= '\r') || byte == '\32';
}

static bool ends_word(char byte) {
  return is_blank(byte) || byte == '(' || byte == ')' || byte == ';' || byte == '|' ||
         byte == '"' || byte == ':' || !byte;
}

static uint32_t word_end(const char *text, uint32_t at) {
  while (!ends_word(text[at]))
    at++;
  return at;
}

/* False at the limit. */
static bool skip_blanks(Scanner *scanner) {
  const char *text = scanner->text;
  scanner->at = (uint32_t)(command_skip_blanks(text + scanner->at, text + scanner->limit) - text);
  return scanner->at < scanner->limit;
}

/* False if the delimiter is missing. In a string, two quotes stand for one. */
static bool pass_delimiter(Scanner *scanner, char delimiter) {
  while (scanner->at < scanner->limit) {
    if (scanner->text[scanner->at++] != delimiter)
      continue;
    if (delimiter != '"' || scanner->text[scanner->at] != '"')
      return true;
    scanner->at++;
  }
  return false;
}

static Node add_node(Scanner *scanner, NodeKind kind, uint32_t start, Node parent) {
  const Node node = scanner->syntax->nodes.count;
  array_push(scanner->syntax->nodes, (NodeInfo){kind, false, start, scanner->at, parent, node + 1});
  return node;
}

static void read_atom(Scanner *scanner, Node parent) {
  const uint32_t start = scanner->at;
  const char first = scanner->text[scanner->at++];
  bool finished = true;
  if (first == '|' || first == '"')
    finished = pass_delimiter(scanner, first);
  else
    scanner->at = word_end(scanner->text, scanner->at);
  const NodeKind kind = first == '"'                                    ? NODE_STRING
                        : first == ':'                                  ? NODE_KEYWORD
                        : first == '#' || isdigit((unsigned char)first) ? NODE_NUMBER
                                                                        : NODE_SYMBOL;
  add_node(scanner, kind, start, parent);
  array_last(scanner->syntax->nodes).unfinished = !finished;
}

/* Returns its parent. */
static Node close_list(Scanner *scanner, Node list, bool unfinished) {
  NodeInfo *info = &scanner->syntax->nodes.items[list];
  info->unfinished = unfinished;
  info->end = scanner->at;
  info->after = scanner->syntax->nodes.count;
  return info->parent;
}

/* False if it is not closed before the limit. */
static bool read_command(Scanner *scanner) {
  Node open = 0;
  do {
    const char next = scanner->text[scanner->at];
    scanner->at += next == '(' || next == ')';
    if (next == '(')
      open = add_node(scanner, NODE_LIST, scanner->at - 1, open);
    else if (next == ')')
      open = close_list(scanner, open, false);
    else
      read_atom(scanner, open);
  } while (open && skip_blanks(scanner));
  const bool closed = !open;
  while (open)
    open = close_list(scanner, open, true);
  return closed;
}

static void read_stray(Scanner *scanner) {
  const uint32_t start = scanner->at++;
  if (scanner->text[start] != ')')
    scanner->at += (uint32_t)strcspn(scanner->text + scanner->at, "(;\r\n");
  add_node(scanner, NODE_STRAY, start, 0);
}

/* The end of the last line before one that starts like a command, or else of the text. */
static uint32_t likely_end(const Scanner *scanner) {
  const char *text = scanner->text;
  uint32_t at = scanner->at;
  for (; text[at += (uint32_t)strcspn(text + at, "\r\n")]; at++) {
    if (text[at + 1] != '(')
      continue;
    const Span name = {text + at + 2, word_end(text, at + 2) - (at + 2)};
    if (vocabulary_find(name, WORD_COMMAND))
      return at - (text[at] == '\n' && text[at - 1] == '\r');
  }
  return at;
}

void syntax_parse(Syntax *syntax, Span source) {
  *syntax = (Syntax){0};
  buffer_assign(&syntax->source, source);
  array_push(syntax->nodes, (NodeInfo){0});
  Scanner scanner = {syntax, buffer_string(&syntax->source), 0, (uint32_t)source.size, 0};
  bool recovering = false;
  while (skip_blanks(&scanner)) {
    if (scanner.text[scanner.at] != '(') {
      read_stray(&scanner);
      continue;
    }
    const Node command = syntax->nodes.count;
    if (recovering && scanner.at >= scanner.boundary)
      scanner.boundary = likely_end(&scanner);
    if (recovering)
      scanner.limit = scanner.boundary;
    if (!read_command(&scanner) && !recovering) {
      recovering = true;
      scanner.at = node_info(syntax, command)->start;
      syntax->nodes.count = command;
    }
    scanner.limit = (uint32_t)source.size;
  }
}

void syntax_free(Syntax *syntax) {
  buffer_free(&syntax->source);
  free(syntax->nodes.items);
}

Node node_child(const Syntax *syntax, Node list, uint32_t index) {
  Node child = node_first(syntax, list);
  for (; child && index; index--)
    child = node_next(syntax, child);
  return child;
}

uint32_t node_index(const Syntax *syntax, Node node) {
  uint32_t index = 0;
  for (Node child = node_first(syntax, node_parent(syntax, node)); child && child != node; index++)
    child = node_next(syntax, child);
  return index;
}

Span node_text(const Syntax *syntax, Node node) {
  const NodeInfo *info = node_info(syntax, node);
  return (Span){syntax->source.data + info->start, info->end - info->start};
}

Span node_name(const Syntax *syntax, Node node) {
  const Span text = node_text(syntax, node);
  if (!node_is(syntax, node, NODE_SYMBOL) && !node_is(syntax, node, NODE_KEYWORD))
    return (Span){text.data, 0};
  if (text.data[0] != '|')
    return text;
  return (Span){text.data + 1, text.size - (node_info(syntax, node)->unfinished ? 1 : 2)};
}

Node syntax_node_before(const Syntax *syntax, uint32_t offset) {
  Node low = 0;
  for (Node high = syntax->nodes.count; high - low > 1;) {
    const Node middle = low + (high - low) / 2;
    *(node_info(syntax, middle)->start <= offset ? &low : &high) = middle;
  }
  return low;
}

static bool surrounds(const NodeInfo *info, uint32_t offset) {
  return info->kind == NODE_LIST && info->start < offset && offset < info->end + info->unfinished;
}

static bool touches_atom(const NodeInfo *info, uint32_t offset) {
  return info->kind != NODE_LIST && offset <= info->end;
}

Place syntax_place(const Syntax *syntax, uint32_t offset) {
  Node node = syntax_node_before(syntax, offset);
  if (node && node_info(syntax, node)->start == offset && node_is(syntax, node, NODE_LIST))
    node--;
  if (node && touches_atom(node_info(syntax, node), offset))
    return (Place){node_parent(syntax, node), node_index(syntax, node), node};
  Node previous = 0;
  for (; node && !surrounds(node_info(syntax, node), offset); node = node_parent(syntax, node))
    previous = node;
  return (Place){node, previous ? node_index(syntax, previous) + 1 : 0, 0};
}

Place syntax_outer_place(const Syntax *syntax, Place place) {
  return (Place){node_parent(syntax, place.list), node_index(syntax, place.list), 0};
}

/* The S-expressions of a text, however broken it is. Judging them is left to the daemon.
 *
 * Nodes are numbered in the order of the text, so the descendants of a list follow it. Node 0 is
 * "none": every accessor takes it and may return it, and a chain of them needs no tests.
 *
 * Commands end where the solver ends them, with one exception. A command that is never closed would
 * swallow the rest of the file, so from there on a line that starts like a command starts one.
 */
#ifndef DECORUM_LSP_SYNTAX_H
#define DECORUM_LSP_SYNTAX_H

#include "clients/lsp/array.h"
#include "protocol/buffer.h"

typedef uint32_t Node;

typedef enum NodeKind {
  NODE_NONE,
  NODE_LIST,
  NODE_SYMBOL,
  NODE_KEYWORD,
  NODE_NUMBER,
  NODE_STRING,
  NODE_STRAY, /* text outside any command */
} NodeKind;

typedef struct NodeInfo {
  NodeKind kind;
  bool unfinished; /* its closing parenthesis, quote or bar is missing */
  uint32_t start;
  uint32_t end;
  Node parent;
  Node after; /* the first node that is not a descendant */
} NodeInfo;

typedef struct Syntax {
  Buffer source;
  ARRAY(NodeInfo) nodes;
} Syntax;

/* Copies the text. */
void syntax_parse(Syntax *syntax, Span source);
void syntax_free(Syntax *syntax);

static inline const NodeInfo *node_info(const Syntax *syntax, Node node) {
  return &syntax->nodes.items[node];
}

static inline bool node_is(const Syntax *syntax, Node node, NodeKind kind) {
  return node_info(syntax, node)->kind == kind;
}

static inline Node node_parent(const Syntax *syntax, Node node) {
  return node_info(syntax, node)->parent;
}

static inline Node node_first(const Syntax *syntax, Node list) {
  return node_info(syntax, list)->after > list + 1 ? list + 1 : 0;
}

static inline Node node_next(const Syntax *syntax, Node node) {
  const Node after = node_info(syntax, node)->after;
  return after < node_info(syntax, node_parent(syntax, node))->after ? after : 0;
}

Node node_child(const Syntax *syntax, Node list, uint32_t index);

/* Its position among its parent's children. */
uint32_t node_index(const Syntax *syntax, Node node);

Span node_text(const Syntax *syntax, Node node);

/* A symbol without its bars, or a keyword. Empty for other nodes. */
Span node_name(const Syntax *syntax, Node node);

static inline bool node_spells(const Syntax *syntax, Node node, const char *word) {
  return span_equal(node_name(syntax, node), span_of(word));
}

static inline bool node_has_head(const Syntax *syntax, Node list, const char *word) {
  return node_spells(syntax, node_first(syntax, list), word);
}

/* The last node that starts at or before the offset. */
Node syntax_node_before(const Syntax *syntax, uint32_t offset);

/* Where a cursor stands. */
typedef struct Place {
  Node list;      /* the innermost around it */
  uint32_t index; /* which of the list's children is there, or would be if it were typed */
  Node atom;      /* the one that it is in, or at the end of */
} Place;

Place syntax_place(const Syntax *syntax, uint32_t offset);

/* The place of the list that a place is in. */
Place syntax_outer_place(const Syntax *syntax, Place place);

#endif

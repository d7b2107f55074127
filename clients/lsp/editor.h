/* The messages of the editor, on standard input and output. */
#ifndef DECORUM_LSP_EDITOR_H
#define DECORUM_LSP_EDITOR_H

#include "protocol/framing.h"
#include "protocol/rpc.h"

enum { LSP_NOT_INITIALIZED = -32002, LSP_CONTENT_MODIFIED = -32801 };

/* What the editor has said it can do. */
typedef struct Abilities {
  bool markdown;
  bool symbol_trees;
  bool hint_refresh;
} Abilities;

typedef struct Editor {
  Abilities can;
  bool gone; /* a stream has ended, or cannot be read further */
  Framer framer;
  Buffer input; /* the message in hand */
  uint64_t last_id;
} Editor;

/* Takes what has arrived. Call it when standard input is readable. */
void editor_read(Editor *editor);

/* The next request or notification, to be released with rpc_call_free. Its spans last until the
 * next call. Responses are passed over, and malformed messages get their error here. */
bool editor_next_call(Editor *editor, RpcCall *call);

/* `result` and `params` are JSON. An empty result is null. */
void editor_reply(Editor *editor, Span id, Span result);
void editor_refuse(Editor *editor, Span id, int code, const char *text);
void editor_notify(Editor *editor, const char *method, Span params);

/* A request without parameters, whose response is of no interest. */
void editor_request(Editor *editor, const char *method);

void editor_free(Editor *editor);

#endif

"""S-expressions that the daemon has printed, and which are therefore well-formed."""

import re
from collections.abc import Iterator
from typing import Union

Sexp = Union[str, list["Sexp"]]

_TOKEN = re.compile(r'[()]|\|[^|]*\||"[^"]*"|;[^\r\n]*|[^\s\x1a\ufeff()|";]+')


def parse_all(text: str) -> Iterator[Sexp]:
    """Symbols keep their bars."""
    stack: list[list[Sexp]] = []
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token[0] != ";":
            item = stack.pop() if token == ")" else token
            if stack:
                stack[-1].append(item)
            else:
                yield item


def head(node: Sexp) -> Sexp:
    """What a list starts with. An atom is its own head."""
    return node[0] if isinstance(node, list) and node else node


def name_of(node: Sexp) -> str:
    return node.strip("|") if isinstance(node, str) else ""


def unparse(node: Sexp) -> str:
    parts: list[str] = []
    stack = [node]
    while stack:
        item = stack.pop()
        if parts and parts[-1] != "(" and item != ")":
            parts.append(" ")
        if isinstance(item, list):
            stack += [")", *reversed(item)]
        parts.append("(" if isinstance(item, list) else item)
    return "".join(parts)

"""S-expressions as nested lists. Quoted symbols and strings keep their quotes."""

import re
from typing import Union

Sexp = Union[str, list["Sexp"]]

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\n]*|[^\s()|";]+')


def parse(text: str) -> list[Sexp]:
    stack: list[list[Sexp]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            inner: list[Sexp] = []
            stack[-1].append(inner)
            stack.append(inner)
        elif token == ")" and len(stack) > 1:
            stack.pop()
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def show(sexp: Sexp) -> str:
    """Does not recurse, because a model may hold a long list."""
    pieces: list[str] = []
    pending = [sexp]
    while pending:
        part = pending.pop()
        if pieces and pieces[-1] != "(" and part != ")":
            pieces.append(" ")
        if isinstance(part, str):
            pieces.append(part)
        else:
            pieces.append("(")
            pending += [")", *reversed(part)]
    return "".join(pieces)

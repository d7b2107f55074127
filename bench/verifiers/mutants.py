"""A script with its assertions shuffled and its symbols renamed, which means the same."""

import re
from collections.abc import Iterator
from random import Random

Sexp = str | list["Sexp"]

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\n]*|[^\s()|";]+')
BINDERS = ("forall", "exists", "lambda", "let")

# A script may bind or declare one of these, and still mean the theory's elsewhere.
THEORY_NAMES = frozenset("Int Bool Real Array Seq Set String select store div mod abs map".split())


def parse(text: str) -> list[Sexp]:
    stack: list[list[Sexp]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def heads(entries: Sexp) -> list[Sexp]:
    return [entry[0] for entry in entries if isinstance(entry, list) and entry]


def names_in(command: Sexp) -> Iterator[Sexp]:
    """What it declares or binds. The names in a datatype's declaration stay."""
    pending = [command]
    if command[0] in ("declare-fun", "declare-const", "declare-sort", "define-fun", "define-sort"):
        yield command[1]
    if command[0] == "define-fun":
        yield from heads(command[2])
    while pending:
        term = pending.pop()
        if len(term) == 3 and term[0] in BINDERS:
            yield from heads(term[1])
        pending += [part for part in term if isinstance(part, list)]


def tokens_of(command: Sexp) -> Iterator[str]:
    pending = [command]
    while pending:
        term = pending.pop()
        if isinstance(term, list):
            pending += [")", *reversed(term), "("]
        else:
            yield term


def shuffle(commands: list[Sexp], rng: Random) -> Iterator[Sexp]:
    """Assertions move past each other and past declarations, and no other command."""
    assertions: list[Sexp] = []
    end: Sexp = ["exit"]
    for command in [*commands, end]:
        if command[0] == "assert":
            assertions.append(command)
            continue
        if not str(command[0]).startswith(("declare-", "define-", "set-info")):
            rng.shuffle(assertions)
            yield from assertions
            assertions.clear()
        yield command


def mutate(commands: list[Sexp], seed: int) -> str:
    rng = Random(seed)
    names = {str(name).strip("|") for command in commands for name in names_in(command)}
    for command in commands:
        if str(command[0]).startswith("declare-datatype"):
            names -= {token.strip("|") for token in tokens_of(command)}
    old = sorted(names - THEORY_NAMES)
    new = {name: f"name!{number:x}"
           for name, number in zip(old, rng.sample(range(1 << 32), len(old)))}
    return "".join(" ".join(new.get(token.strip("|"), token) for token in tokens_of(command)) + "\n"
                   for command in shuffle(commands, rng))

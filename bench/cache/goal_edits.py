"""Small edits to a verifier's script, like those that an edit to the program would cause.

They change the last assertion, which is where verifiers put the goal, and work on its tokens.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

TOKEN = re.compile(r'[()]|\|[^|]*\||"(?:[^"]|"")*"|;[^\n]*|[^\s()|";]+')


@dataclass
class Script:
    before: list[str]
    goal: list[str]  # the formula of the last assertion
    after: list[str]
    edits: int = 0

    def text(self) -> str:
        return " ".join([*self.before, "(assert", *self.goal, ")", *self.after])

    def new_constant(self) -> str:
        self.edits += 1
        self.before.append(f"(declare-const edit!{self.edits} Int)")
        return f"edit!{self.edits}"


def end_of(tokens: list[str], start: int) -> int:
    """One past the term that starts there."""
    depth = 0
    for place in range(start, len(tokens)):
        depth += {"(": 1, ")": -1}.get(tokens[place], 0)
        if depth <= 0:
            return place + 1
    return len(tokens)


def read_script(text: str) -> Script | None:
    """None unless it has an assertion and just one check."""
    tokens = [token for token in TOKEN.findall(text) if token[0] != ";"]
    if tokens.count("check-sat") != 1:
        return None
    starts = [place for place in range(1, tokens.index("check-sat"))
              if tokens[place - 1:place + 1] == ["(", "assert"]]
    if not starts:
        return None
    end = end_of(tokens, starts[-1] + 1)
    return Script(tokens[:starts[-1] - 1], tokens[starts[-1] + 1:end], tokens[end + 1:])


def applications(script: Script, *operators: str) -> list[int]:
    """Where their first arguments start."""
    return [place + 1 for place, token in enumerate(script.goal)
            if token in operators and script.goal[place - 1] == "("]


def join(script: Script, start: int, operator: str, formula: str) -> None:
    end = end_of(script.goal, start)
    script.goal[start:end] = ["(", operator, *script.goal[start:end], *TOKEN.findall(formula), ")"]


def add_obligation(script: Script, rng: Random) -> None:
    """One more thing to prove, beside the conclusion of some implication, or beside the goal."""
    name = script.new_constant()
    claim = f"(or (< 0 {name}) (< {name} 5))"
    if starts := applications(script, "=>", "implies"):
        join(script, end_of(script.goal, rng.choice(starts)), "and", claim)
    else:
        join(script, 0, "or", f"(not {claim})")


def add_hypothesis(script: Script, rng: Random) -> None:
    if starts := applications(script, "=>", "implies"):
        join(script, rng.choice(starts), "and", f"(< 0 {script.new_constant()})")
    else:
        add_obligation(script, rng)


def rename_and_add(script: Script, rng: Random) -> None:
    """A renaming alone would leave the key as it is."""
    tokens = [*script.before, *script.goal]
    constants = {tokens[place + 1] for place, token in enumerate(tokens)
                 if token == "declare-const"
                 or token == "declare-fun" and tokens[place + 2:place + 4] == ["(", ")"]}
    if names := sorted(constants.intersection(script.goal)):
        old = rng.choice(names)
        for part in (script.before, script.goal, script.after):
            part[:] = [f"renamed!{script.edits}" if token == old else token for token in part]
    add_obligation(script, rng)


def drop_conjunct(script: Script, rng: Random) -> None:
    """A hypothesis or an obligation less, which may break the proof."""
    if starts := applications(script, "and"):
        start = rng.choice(starts)
        script.goal[start:end_of(script.goal, start)] = ["true"]
    else:
        add_obligation(script, rng)


EDITS: dict[str, Callable[[Script, Random], None]] = {
    "obligation": add_obligation,
    "hypothesis": add_hypothesis,
    "renaming": rename_and_add,
    "removal": drop_conjunct,
}


def series(script: Script, rng: Random) -> Iterator[tuple[str, str]]:
    """The kind of each edit, and the script after it. Each builds on the one before."""
    for kind, edit in EDITS.items():
        edit(script, rng)
        yield kind, script.text()

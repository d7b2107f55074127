"""Turns a model or a core into a script of its own, whose answer is then known."""

import re
from collections.abc import Iterator, Sequence

from tests.random.sexp import Sexp, parse, show

NAMED = re.compile(r"\(assert \(! .* :named (\S+)\)\)$")
ELEMENT = re.compile(r"\(as @([^\s()]+) ([^\s()]+)\)")
FUNCTIONS = ("(declare-const ", "(declare-fun ")


class BadEvidence(Exception):
    """A model or a core is malformed."""


def is_check(command: str) -> bool:
    return command.startswith("(check-sat")


def states(commands: Sequence[str]) -> Iterator[tuple[list[str], list[str]]]:
    """The live commands and the assumptions at each check."""
    live: list[str] = []
    levels: list[int] = []
    for command in commands:
        if command.startswith("(push "):
            levels += [len(live)] * int(command[6:-1])
        elif command.startswith("(pop "):
            for _ in range(int(command[5:-1])):
                del live[levels.pop():]
        elif command == "(reset-assertions)":
            live, levels = [], []
        elif is_check(command):
            yield live[:], [show(literal) for group in parse(command)[0][1:] for literal in group]
        elif not command.startswith("(get-"):
            live.append(command)


def requests(check: str, answer: str) -> list[str]:
    if answer != "unsat":
        return ["(get-model)"] * (answer == "sat")
    return ["(get-unsat-core)"] + ["(get-unsat-assumptions)"] * (check != "(check-sat)")


def with_requests(commands: Sequence[str], answers: Sequence[str]) -> list[str]:
    """`answers` are those of the checks alone."""
    result, remaining = [], iter(answers)
    for command in commands:
        if not command.startswith("(get-"):
            result.append(command)
        if is_check(command):
            result += requests(command, next(remaining))
    return result


def closing(assumptions: Sequence[str]) -> list[str]:
    return [f"(assert {literal})" for literal in assumptions] + ["(check-sat)"]


def name_elements(text: str, elements: dict[str, set[str]]) -> str:
    """Replaces each abstract value, `(as @name Sort)`, by a constant, and lists those by sort."""
    for name, sort in ELEMENT.findall(text):
        elements.setdefault(sort, set()).add(f"element.{name}")
    return ELEMENT.sub(r"element.\1", text)


def model_script(live: list[str], assumptions: list[str], model: Sexp) -> list[str]:
    """Definitions replace declarations. The judge still chooses what a model does not print: sizes
    of sorts, orders, lattices, division by zero, and selectors on other constructors."""
    elements: dict[str, set[str]] = {}
    definitions = {show(entry[1]): name_elements(show(entry), elements) for entry in model
                   if len(entry) == 5 and entry[0] == "define-fun"}
    script = []
    for command in live:
        name = command.split()[1]
        if command.startswith(FUNCTIONS):
            if name not in definitions:
                raise BadEvidence(f"the model lacks {name}")
            command = definitions[name]
        script.append(command)
        if command.startswith("(declare-sort "):
            members = sorted(elements.get(name, ()))
            script += [f"(declare-const {member} {name})" for member in members]
            script += [f"(assert (distinct {' '.join(members)}))"] * (len(members) > 1)
    return script + closing(assumptions)


def core_script(live: list[str], assumptions: list[str], core: Sexp) -> list[str]:
    names = [match[1] if (match := NAMED.match(command)) else "" for command in live]
    members = set(map(show, core))
    if isinstance(core, str) or not members <= {*names, *assumptions}:
        raise BadEvidence(f"the core {show(core)} is not made of live names")
    kept = [command for command, name in zip(live, names) if not name or name in members]
    return kept + closing(assumptions)


def assumptions_script(live: list[str], assumptions: list[str], needed: Sexp) -> list[str]:
    if isinstance(needed, str) or not set(map(show, needed)) <= set(assumptions):
        raise BadEvidence(f"{show(needed)} was not assumed")
    return live + closing(list(map(show, needed)))


def claims(commands: Sequence[str], answers: Sequence[str],
           output: Sequence[Sexp]) -> Iterator[tuple[int, str, list[str]]]:
    """From the output of `with_requests`: the check's position, what is claimed, and a script that
    must have the same answer as the check."""
    responses = iter(output)
    for position, (live, assumptions) in enumerate(states(commands)):
        if next(responses, "") != answers[position]:
            raise BadEvidence("an answer changes when models and cores are requested")
        if answers[position] == "sat":
            yield position, "model", model_script(live, assumptions, next(responses, ""))
        if answers[position] != "unsat":
            continue
        yield position, "core", core_script(live, assumptions, next(responses, ""))
        if assumptions:
            yield position, "core", assumptions_script(live, assumptions, next(responses, ""))

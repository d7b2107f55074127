"""Shrinks a failing script: removes options and commands, and replaces terms by their parts."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from tests.random.judge import Judge, Trial
from tests.random.scripts import Script
from tests.random.sexp import Sexp, parse, show
from tests.random.solvers import PEERS, brute_force

AT_ONCE = 24


def balanced(commands: list[str]) -> bool:
    depth = 0
    for command in commands:
        if command.startswith(("(push ", "(pop ")):
            depth += int(command[5:-1]) * (1 if command.startswith("(push") else -1)
        depth = 0 if command == "(reset-assertions)" else depth
        if depth < 0:
            return False
    return True


def simpler(term: Sexp) -> Iterator[Sexp]:
    """Most are ill-sorted, and then fail in another way or not at all."""
    if isinstance(term, str) or not term or term[0] in ("_", "as"):
        return
    if term[0] == "!":
        yield term[1]
        yield from (["!", inner, *term[2:]] for inner in simpler(term[1]))
        return
    yield from term[1:]
    if len(term) > 3:
        yield from (term[:i] + term[i + 1:] for i in range(1, len(term)))
    for i in range(1, len(term)):
        yield from (term[:i] + [inner] + term[i + 1:] for inner in simpler(term[i]))


def variants(commands: list[str], position: int) -> Iterator[list[str]]:
    """Smaller scripts that differ at `position` and before it."""
    before, command, after = commands[:position], commands[position], commands[position + 1:]
    for length in (position, 16, 8, 4, 2, 1, 0):
        if length <= position:
            yield before[:position - length] + after
    if command.startswith("(pop "):
        for i in reversed(range(position)):
            if before[i].startswith("(push "):
                yield before[:i] + after
                yield before[:i] + before[i + 1:] + after
    elif command.startswith("(check-sat-assuming"):
        yield before + ["(check-sat)"] + after
    elif command.startswith(("(assert ", "(define-fun ")):
        *head, body = list(parse(command)[0])
        yield from (before + [show([*head, term])] + after for term in simpler(body))


def candidates(commands: list[str], start: int) -> Iterator[tuple[int, list[str]]]:
    for position in reversed(range(len(commands) - start)):
        yield from ((len(commands) - 1 - position, variant)
                    for variant in variants(commands, position) if balanced(variant))


def keep_bounds(commands: list[str]) -> list[str]:
    """Joins each sort to its bound, without which `unknown` might be a fair answer."""
    joined: list[str] = []
    for command in commands:
        if joined and joined[-1].startswith("(declare-sort") and command.startswith("(assert"):
            command = joined.pop() + " " + command
        joined.append(command)
    return joined


def fails_alike(judge: Judge, result: Trial, original: Trial) -> bool:
    """An error is a failure only while some judge accepts the script."""
    if result.failure != original.failure or not result.failure.startswith("error"):
        return result.failure == original.failure
    reader = brute_force() if judge.profile.brute_force else PEERS["cvc5"]
    return "(error" not in reader.run([result.commands])[0].text


def drop_options(judge: Judge, trial: Trial, audited: bool, deadline: float) -> Trial:
    """Tries without all of them, then without each half, and so on."""
    size = len(trial.options)
    while size:
        for start in reversed(range(0, len(trial.options), size)):
            if time.monotonic() > deadline:
                return trial
            rest = trial.options[:start] + trial.options[start + size:]
            result = judge.run([Script(trial.commands, options=rest)], [audited])[0]
            if fails_alike(judge, result, trial):
                trial = result
        size //= 2
    return trial


def shrink(judge: Judge, trial: Trial, seconds: float) -> Trial:
    """Sweeps from the last command to the first, until a sweep finds nothing or time is up."""
    judge = replace(judge, counts=Counter(), every_peer=False)
    audited = "model" in trial.failure or "core" in trial.failure
    if trial.failure in ("unknown", "hang"):
        trial = replace(trial, commands=keep_bounds(trial.commands))
    trial = drop_options(judge, trial, audited, time.monotonic() + seconds / 2)
    deadline = time.monotonic() + seconds
    pending, progress = candidates(trial.commands, 0), False
    while time.monotonic() < deadline:
        batch = list(islice(pending, 1 if trial.failure == "hang" else AT_ONCE))
        if not batch and not progress:
            break
        if not batch:
            pending, progress = candidates(trial.commands, 0), False
        scripts = [Script(commands, options=trial.options) for _, commands in batch]
        results = judge.run(scripts, [audited] * len(batch))
        for (start, _), result in zip(batch, results):
            if fails_alike(judge, result, trial):
                trial, progress = result, True
                pending = candidates(trial.commands, start)
                break
    return trial

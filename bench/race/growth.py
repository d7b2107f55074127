"""How time and memory grow when an easy problem gets ten times the terms, assertions or scopes."""

import argparse
import sys
import tempfile
from pathlib import Path

from .cases import Case
from .families import Lines, check, declare, write_case
from .runner import peak_mib, run

REPEATS = 3


def nested_terms(size: int) -> Lines:
    yield "(declare-sort U 0)(declare-fun f (U) U)" + declare("U", "x", "y")
    yield f"(assert (not (= y {'(f ' * size}x{')' * size})))" + check(True)


def boolean_assertions(size: int) -> Lines:
    yield declare("Bool", "p0")
    for i in range(size):
        yield declare("Bool", f"p{i + 1}", f"q{i}") + f"(assert (or (not p{i}) q{i} p{i + 1}))"
    yield check(True)


def integer_assertions(size: int) -> Lines:
    for i in range(size):
        yield declare("Int", f"x{i}", f"y{i}") + f"(assert (< {i} (+ x{i} y{i}) (* 2 y{i})))"
    yield check(True)


def array_assertions(size: int) -> Lines:
    yield declare("(Array Int Int)", "a")
    for i in range(size):
        yield declare("Int", f"x{i}") + f"(assert (> (select a x{i}) {i}))"
    yield check(True)


def word_assertions(size: int) -> Lines:
    for i in range(size):
        yield declare("(_ BitVec 8)", f"x{i}", f"y{i}") + f"(assert (bvult x{i} y{i}))"
    yield check(True)


def scopes_in_turn(size: int) -> Lines:
    yield declare("Int", "x") + "(assert (> x 0))"
    for i in range(size):
        yield f"(push 1){declare('Int', 'y')}(assert (< {i} y x)){check(True)}(pop 1)"


def nested_scopes(size: int) -> Lines:
    for i in range(size):
        yield f"(push 1){declare('Int', f'x{i}')}(assert (> x{i} {i}))"
    yield f"{check(True)}(pop {size}){check(True)}"


def measure(solver: str, case: Case) -> tuple[float, float]:
    outcomes = [run(solver, case, 60) for _ in range(REPEATS)]
    if outcomes[0].verdict != "right":
        sys.exit(f"{outcomes[0].verdict}: {case.path.name}")
    return min(outcome.seconds for outcome in outcomes), peak_mib(solver, case)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m bench.race.growth", description=__doc__)
    parser.add_argument("--solver", default="build/bin/decorum")
    parser.add_argument("--size", type=int, default=5000, help="the smaller one (%(default)s)")
    arguments = parser.parse_args()
    sizes = (arguments.size, 10 * arguments.size)
    families = [nested_terms, boolean_assertions, integer_assertions, array_assertions]
    print(f"{'':20} {'seconds':>8} {'growth':>7} {'MiB':>7} {'growth':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for family in [*families, word_assertions, scopes_in_turn, nested_scopes]:
            cases = [write_case(Path(folder), family, size) for size in sizes]
            small, large = [measure(arguments.solver, case) for case in cases]
            time = f"{large[0]:8.3f} {large[0] / small[0]:7.1f}"
            print(f"{family.__name__:20} {time} {large[1]:7.1f} {large[1] / small[1]:7.1f}")


if __name__ == "__main__":
    main()

"""The formulas of the server's benchmarks."""

import random

VARIABLES = 50


def context() -> str:
    """The variables ascend, and every fifth points at a cell that exceeds it."""
    lines = ["(set-logic QF_AUFLIA)", "(declare-fun a () (Array Int Int))"]
    lines += [f"(declare-fun x{n} () Int)" for n in range(VARIABLES)]
    lines += [f"(assert (< x{n} x{n + 1}))" for n in range(VARIABLES - 1)]
    lines += [f"(assert (> (select a x{n}) x{n}))" for n in range(0, VARIABLES, 5)]
    return "\n".join(lines) + "\n(check-sat)\n"


def make_round(dice: random.Random) -> str:
    written, value, bound = (dice.randrange(VARIABLES) for _ in range(3))
    read = dice.randrange(0, VARIABLES, 5)
    cell = f"(select (store a x{written} x{value}) x{read})"
    return f"(push 1)(assert (< {cell} (+ x{bound} {dice.randrange(8)})))(check-sat)(pop 1)\n"


def hard_problem(seed: int = 1) -> str:
    """Random 3-SAT near the threshold, which no solver finishes."""
    dice = random.Random(seed)
    script = [f"(declare-const h{n} Bool)" for n in range(900)]
    for _ in range(4140):
        atoms = [f"h{n}" for n in dice.sample(range(900), 3)]
        literals = [atom if dice.random() < 0.5 else f"(not {atom})" for atom in atoms]
        script.append(f"(assert (or {' '.join(literals)}))")
    return "".join(script)

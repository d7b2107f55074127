"""Random nonlinear scripts with push and pop, against brute force and against Z3."""

import itertools
import random

import pytest

from tests.clients.command import run
from tests.random.solvers import Solver
from tests.theory.peer import declare, in_scopes, numeral, script_count, total

NAMES = ["a", "b", "c", "d"]
CHECKS = 5
Z3 = Solver("z3", ("z3", "-in", "-t:200"), patience=5)
RANGE = range(-3, 4)
WORK = ["--rlimit", "10000"]
BY_TRIGGERS = "(assert (forall ((x Int)) (! (= (g x) x) :pattern ((g x)))))"
OPERATIONS = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "div": lambda x, y: (x - x % abs(y)) // y if y else 0,
    "mod": lambda x, y: x % abs(y) if y else 0,
    "<": lambda x, y: x < y,
    "<=": lambda x, y: x <= y,
    "=": lambda x, y: x == y,
    "distinct": lambda x, y: x != y,
    "or": lambda x, y: x or y,
}


def term(dice, depth, divisions):
    if not depth or dice.random() < 0.2:
        return dice.choice(NAMES) if dice.random() < 0.8 else dice.randint(-4, 6)
    operator = dice.choice(["+", "-", "*", "*", "*", "*", *divisions])
    return operator, term(dice, depth - 1, divisions), term(dice, depth - 1, divisions)


def formula(dice, divisions):
    if dice.random() < 0.2:
        return "or", formula(dice, divisions), formula(dice, divisions)
    relation = dice.choice(["<", "<", "<=", "<=", "=", "=", "distinct"])
    depths = dice.choice([(0, 0), (0, 0), (1, 0), (1, 1), (1, 1), (2, 0), (2, 1), (2, 2)])
    return relation, *(term(dice, depth, divisions) for depth in depths)


def spell(tree, wrap=lambda name: name):
    if not isinstance(tree, tuple):
        return wrap(tree) if isinstance(tree, str) else numeral(tree)
    operator, left, right = tree[0], spell(tree[1], wrap), spell(tree[2], wrap)
    text = f"({operator} {left} {right})"
    return f"(ite (= {right} 0) 0 {text})" if operator in ("div", "mod", "/") else text


def evaluate(tree, point):
    if not isinstance(tree, tuple):
        return point[NAMES.index(tree)] if isinstance(tree, str) else tree
    return OPERATIONS[tree[0]](evaluate(tree[1], point), evaluate(tree[2], point))


def scoped(dice, prelude, divisions, wrap=lambda name: name):
    """Returns a script, and the formulas that are in scope at each of its checks."""
    batches = [[formula(dice, divisions) for _ in range(dice.randint(1, 3))]
               for _ in range(CHECKS)]
    trees = itertools.chain(*batches)
    text = in_scopes(dice, [[spell(tree, wrap) for tree in batch] for batch in batches])
    scopes, checks = [[]], []
    for line in text.splitlines():
        if line == "(push 1)":
            scopes.append([])
        elif line == "(pop 1)":
            scopes.pop()
        elif line == "(check-sat)":
            checks.append([tree for scope in scopes for tree in scope])
        elif line.startswith("(assert"):
            scopes[-1].append(next(trees))
    return f"{prelude}\n{text}", checks


def has_solution(formulas):
    return any(all(evaluate(tree, point) for tree in formulas)
               for point in itertools.product(RANGE, repeat=len(NAMES)))


@pytest.mark.parametrize("boxed", [False, True], ids=["plain", "by-triggers"])
def test_bounded_integers_agree_with_brute_force(boxed):
    """Under the quantifier the factors are equal only through the e-graph, and `sat` is beyond
    E-matching."""
    prelude = declare("Int", NAMES) + "(declare-fun g (Int) Int)" + BY_TRIGGERS * boxed
    prelude += "".join(f"(assert (<= (- 3) {name} 3))" for name in NAMES)
    scripts, expected = [], []
    for seed in range(script_count(20)):
        dice = random.Random(seed)

        def wrap(name):
            return f"(g {name})" if boxed and dice.random() < 0.5 else name

        text, checks = scoped(dice, prelude, ["div", "mod"], wrap)
        scripts.append(text)
        expected += [has_solution(formulas) for formulas in checks]
    answers = run("\n".join(scripts), "--set", "quantifier-mbqi=false").stdout.split()
    assert len(answers) == len(expected)
    assert min(expected.count(True), expected.count(False)) > len(expected) / 10
    pairs = list(zip(answers, expected))
    assert ("unsat", True) not in pairs and ("sat", False) not in pairs
    assert pairs.count(("unknown", False)) <= boxed * len(pairs) / 100
    assert boxed or ("unknown", True) not in pairs


@pytest.mark.parametrize("sort, divisions", [("Int", ["div", "mod"]), ("Real", ["/"])])
def test_unbounded_numbers_agree_with_z3(sort, divisions):
    texts = [scoped(random.Random(seed), declare(sort, NAMES), divisions)[0]
             for seed in range(script_count(20))]
    answers = run("\n".join(texts), *WORK).stdout.split()
    assert len(answers) == CHECKS * len(texts)
    outputs = Z3.run([[text.removesuffix("(reset)")] for text in texts])
    pairs = [pair for index, output in enumerate(outputs)
             for pair in zip(answers[CHECKS * index:][:CHECKS], output.text.split())]
    assert ("unsat", "sat") not in pairs and ("sat", "unsat") not in pairs
    assert min(pairs.count(("sat", "sat")), pairs.count(("unsat", "unsat"))) > len(pairs) / 20
    assert answers.count("unknown") < len(answers) / 10


def test_z3s_option_switches_refinement_off():
    goal = declare("Int", "xy") + "(assert (and (> x 0) (> y 0) (< (* x y) 0)))(check-sat)"
    off = run("(set-option :smt.arith.nl false)" + goal, "--stats")
    assert (run(goal).stdout, off.stdout) == ("unsat\n", "unknown\n")
    assert total("arith-refinement", off.stderr) == 0
    newer = "(set-option :smt.arith.nl false)(set-option :smt.arith.solver 6)"
    assert run(newer + goal).stdout == "unsat\n"


@pytest.mark.parametrize("switch, rule, law", [
    ("groebner", "groebner", "(=> (and (= (* a a) (* a b)) (= (* b c) (* a a))) "
                             "(= (* a a c) (* a a a)))"),
    ("intervals", "envelope", "(=> (and (<= 2 a) (<= 3 b)) (<= (+ (* 3 a) b b) (+ (* a b) 6)))"),
    ("signs", "sign", "(=> (and (< 0 (* a b)) (< 0 (* b c))) (< 0 (* a c)))"),
    ("inequalities", "inequalities", "(=> (and (< a b) (<= 0 c) (< c d)) "
                                     "(< (+ (* a d) c) (* b d)))"),
    ("resolution", "resolution", "(=> (and (<= 0 a b) (<= 0 c d)) (<= (* a c) (* b d)))"),
])
def test_a_switch_stops_its_lemmas(switch, rule, law):
    goal = declare("Int", NAMES) + f"(assert (not {law}))(check-sat)"
    on = run(goal, "--stats", *WORK)
    off = run(goal, "--stats", *WORK, "--set", f"arith-{switch}=false")
    assert (on.stdout, total(f"arith-{rule}", off.stderr)) == ("unsat\n", 0)
    assert total(f"arith-{rule}", on.stderr) > 0

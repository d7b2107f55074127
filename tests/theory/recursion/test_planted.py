"""Several measures with any weights, asserted to have the values of a hidden tree or list.

The evaluator vouches for each `sat`; these look for an `unsat` that is wrong."""

import random

from tests.clients.command import run
from tests.theory.peer import in_scopes, numeral, script_count

NAMES = ["m0", "m1", "m2"]
FIELDS = {"leaf": [], "one": ["inner"], "two": ["left", "right"]}
HEADER = """(declare-datatype T ((leaf) (one (inner T)) (two (left T) (right T))))
(define-fun larger ((m Int) (n Int)) Int (ite (< m n) n m))(declare-const x T)"""


def rule(dice, name, fields):
    """The text of a case, and its value given the measures of the fields."""
    weight = dice.choice([0, 1, 1, 1, 2, 3, -1, -5, 2**57, -(2**57), 10**20])
    places = list(range(len(fields)))
    places += dice.sample(places, dice.random() < 0.2 * len(fields))
    calls = [(dice.choice([name, name, *NAMES]), i, dice.choice([0, 0, 1, -2])) for i in places]
    texts = [f"(+ ({m} ({fields[i]} t)) {numeral(offset)})" for m, i, offset in calls]
    combine = max if len(calls) > 1 and dice.random() < 0.4 else sum
    text = texts[0] if texts else "0"
    for other in texts[1:]:
        text = f"({'larger' if combine is max else '+'} {text} {other})"

    def value(children):
        return weight + combine(children[i][m] + offset for m, i, offset in calls)

    return f"(+ {numeral(weight)} {text})", value


def hidden_values(dice, rules, depth, constructors):
    constructor = dice.choice(constructors) if depth else "leaf"
    children = [hidden_values(dice, rules, depth - 1, constructors) for _ in FIELDS[constructor]]
    return {name: rules[name][constructor][1](children) for name in NAMES}


def script(seed):
    dice = random.Random(seed)
    rules = {name: {c: rule(dice, name, FIELDS[c]) for c in FIELDS} for name in NAMES}
    if dice.random() < 0.7:
        rules["m0"] = {
            "leaf": ("0", lambda children: 0),
            "one": ("(+ 1 (m0 (inner t)))", lambda children: 1 + children[0]["m0"]),
            "two": ("(+ 1 (larger (m0 (left t)) (m0 (right t))))",
                    lambda children: 1 + max(child["m0"] for child in children)),
        }
    heads = " ".join(f"({name} ((t T)) Int)" for name in NAMES)
    bodies = " ".join(
        f"(ite ((_ is leaf) t) {r['leaf'][0]} (ite ((_ is one) t) {r['one'][0]} {r['two'][0]}))"
        for r in rules.values()
    )
    shape = dice.choice([(3, list(FIELDS)), (3, ["one", "two"]), (dice.randint(5, 70), ["one"])])
    values = hidden_values(dice, rules, *shape)
    facts = [f"({dice.choice(['=', '=', '<=', '>='])} ({m} x) {numeral(values[m])})" for m in NAMES]
    batches = [dice.sample(facts, count) for count in (1, 2, 3)]
    return f"{HEADER}(define-funs-rec ({heads}) ({bodies})){in_scopes(dice, batches)}"


def test_a_hidden_value_is_never_refuted():
    count = script_count(15)
    answers = run("\n".join(map(script, range(count))), "--timeout", "100").stdout.split()
    assert len(answers) == 3 * count and "sat" in answers
    assert [i // 3 for i, answer in enumerate(answers) if answer not in ("sat", "unknown")] == []

"""Structural functions that are no measures, over lists of at most three cells."""

from random import Random

from tests.random.scripts import Script
from tests.random.terms import form

PRELUDE = [
    "(declare-datatype L ((nil) (cons (hd E) (tl L))))",
    "(define-fun-rec len ((x L)) Int (ite (= x nil) 0 (+ 1 (len (tl x)))))",
    *(f"(declare-const {name} L)" for name in "xyz"),
    *(f"(declare-const {name} E)" for name in "ab"),
    *(f"(assert (<= (len {name}) 3))" for name in "xyz"),
]

ELEMENTS = ["(define-sort E () Bool)", "(declare-datatype E ((e0)))",
            "(declare-datatype E ((e0) (e1) (e2)))"]

SORTS = {"L": "L", "E": "E", "I": "Int", "B": "Bool", "S": "(Set E)"}

# The sorts of the parameters after the list, that of the result, and the choices for each case.
FUNCTIONS = {
    "total": ("I", "I", ["p", "(+ p 1)"], ["(total t (+ p 1))", "(- (total t p) 2)"]),
    "count": ("E", "I", ["0", "0", "1"], ["(+ (ite (= h p) 1 0) (count t p))"]),
    "runs": ("", "I", ["0"], ["(ite (= t nil) 1 (+ (ite (= h (hd t)) 0 1) (runs t)))",
                              "(ite (= t nil) 1 (+ 1 (runs t)))", "(+ (len t) (runs t))"]),
    "even": ("", "B", ["true", "false"], ["(not (even t))", "(xor (= h a) (even t))"]),
    "has": ("E", "B", ["false"], ["(or (= h p) (has t p))", "(or (distinct h p) (has t p))"]),
    "items": ("", "S", ["(as set.empty (Set E))"],
              ["(set.union (set.singleton h) (items t))",
               "(set.minus (set.singleton h) (items t))"]),
    "join": ("L", "L", ["p", "p", "nil"], ["(cons h (join t p))", "(join t (cons h p))"]),
    "drop": ("E", "L", ["nil", "(cons p nil)"],
             ["(ite (= h p) (drop t p) (cons h (drop t p)))", "(ite (= h p) t (cons h (drop t p)))",
              "(cons p (drop t p))"]),
}


def definition(name: str, rng: Random) -> str:
    parameter, result, bases, steps = FUNCTIONS[name]
    parameters = "(v L)" + (f" (p {SORTS[parameter]})" if parameter else "")
    return (f"(define-fun-rec {name} ({parameters}) {SORTS[result]} "
            f"(match v ((nil {rng.choice(bases)}) ((cons h t) {rng.choice(steps)}))))")


def term(sort: str, depth: int, rng: Random) -> str:
    names = [name for name, function in FUNCTIONS.items() if function[1] == sort]
    if names and (sort in "BS" or (depth > 0 and rng.random() < 0.6)):
        name = rng.choice(names)
        return form(name, *(term(part, depth - 1, rng) for part in "L" + FUNCTIONS[name][0]))
    if sort == "I" and rng.random() < 0.5:
        return form("len", term("L", depth - 1, rng))
    if sort == "L" and rng.random() < 0.15:
        return rng.choice(["nil", form("cons", term("E", 0, rng), rng.choice("xyz"))])
    return rng.choice({"L": "xyz", "E": "ab", "I": "0123"}[sort])


def literal(rng: Random) -> str:
    sort = rng.choice("IIIBBLS")
    if sort == "B":
        atom = term(sort, 2, rng)
    elif sort == "S" and rng.random() < 0.5:
        atom = form("set.member", term("E", 0, rng), term(sort, 2, rng))
    else:
        relation = rng.choice(["=", "<", "<="]) if sort == "I" else "="
        atom = form(relation, term(sort, 2, rng), term(sort, 2, rng))
    return form("not", atom) if rng.random() < 0.4 else atom


def recursion_script(rng: Random) -> Script:
    commands = [rng.choice(ELEMENTS), *PRELUDE, *(definition(name, rng) for name in FUNCTIONS)]
    for _ in range(3):
        commands += ["(push 1)", *(form("assert", literal(rng)) for _ in range(rng.randint(1, 3))),
                     "(check-sat)"]
        commands += ["(pop 1)"] * (rng.random() < 0.7)
    return Script(commands)

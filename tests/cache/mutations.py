"""Near misses of a script: the same names with another meaning, or other words with the same.

A mutant may be ill-sorted. It is then rejected with and without the cache alike.
"""

import re
from collections.abc import Callable, Iterator
from random import Random

from tests.random.sexp import Sexp, parse, show

Commands = list[str]

NAME = re.compile(r"\b(?:[cfn]|U)\d+\b")
TWINS = [("and", "or"), ("=", "distinct"), ("<", "<="), (">", ">="), ("+", "-"), ("div", "mod"),
         ("bvadd", "bvsub"), ("bvult", "bvule"), ("bvand", "bvor"), ("true", "false"),
         ("set.union", "set.inter"), ("bag.union_max", "bag.inter_min"), ("forall", "exists"),
         ("lattice.join", "lattice.meet"), ("lattice.top", "lattice.bottom"),
         ("partial-order", "linear-order"), ("0", "1"), ("2", "3")]
TWIN = dict(TWINS) | {second: first for first, second in TWINS}


def places(commands: Commands, *starts: str) -> list[int]:
    return [i for i, command in enumerate(commands) if command.startswith(starts)]


def lists_in(sexp: Sexp) -> Iterator[list[Sexp]]:
    if isinstance(sexp, list):
        yield sexp
        for item in sexp:
            yield from lists_in(item)


def replaced(commands: Commands, place: int, *new: str) -> Commands:
    return [*commands[:place], *new, *commands[place + 1:]]


def change_operator(commands: Commands, rng: Random, *starts: str) -> Commands:
    for place in rng.sample(places(commands, *starts), len(places(commands, *starts))):
        command = parse(commands[place])[0]
        body = [command[-1]] if starts[0].startswith("(define") else command
        spots = [(items, i) for items in lists_in(body)
                 if items[0:1] != ["_"] or "order" in items[1]
                 for i, item in enumerate(items) if isinstance(item, str) and item in TWIN]
        if spots:
            items, i = rng.choice(spots)
            items[i] = TWIN[str(items[i])]
            whole = body if body is command else [*command[:-1], body[0]]
            return replaced(commands, place, show(whole))
    return commands


def other_constraint(commands: Commands, rng: Random) -> Commands:
    return change_operator(commands, rng, "(assert")


def other_body(commands: Commands, rng: Random) -> Commands:
    return change_operator(commands, rng, "(define-fun ", "(define-fun-rec ")


def other_bound(commands: Commands, rng: Random) -> Commands:
    bounds = [i for i, command in enumerate(commands) if "fmf.card" in command]
    if not bounds:
        return commands
    place = rng.choice(bounds)
    step = rng.choice([-1, 1, 1])
    changed = re.sub(r"(fmf\.card \S+) (\d+)",
                     lambda bound: f"{bound[1]} {max(1, int(bound[2]) + step)}", commands[place], 1)
    return replaced(commands, place, changed)


def other_datatype(commands: Commands, rng: Random) -> Commands:
    """One more constructor, or one more field where nothing applies the constructor."""
    declarations = places(commands, "(declare-datatype")
    if not declarations:
        return commands
    place = rng.choice(declarations)
    command = parse(commands[place])[0]
    body = rng.choice(command[2]) if command[0] == "declare-datatypes" else command[2]
    constructors = body[2] if body[0] == "par" else body
    chosen = rng.choice(constructors)
    assert isinstance(constructors, list) and isinstance(chosen, list)
    name = f"extra{rng.randrange(10**6)}"
    if len(re.findall(rf"\b{chosen[0]}\b", " ".join(commands))) == 1:
        chosen.append([name, "Bool"])
    else:
        constructors.append([name])
    return replaced(commands, place, show(command))


def other_sort(commands: Commands, rng: Random) -> Commands:
    """A declared sort becomes one of known size, or numbers change their kind."""
    declarations = places(commands, "(declare-sort")
    if not declarations:
        return [re.sub(r"\bInt\b", "Real", command) for command in commands]
    place = rng.choice(declarations)
    name = commands[place].split()[1]
    sort = rng.choice(["Bool", "(_ BitVec 1)", "(_ BitVec 2)", "Int"])
    return [command for command in replaced(commands, place, f"(define-sort {name} () {sort})")
            if f"fmf.card {name} " not in command]


def other_constant(commands: Commands, rng: Random) -> Commands:
    """One occurrence of a constant becomes another constant of its sort."""
    sorts = dict(re.findall(r"^\(declare-(?:const|fun) (c\d+) (?:\(\) )?(.*)\)$",
                            "\n".join(commands), re.MULTILINE))
    place = rng.choice(places(commands, "(assert") or [0])
    spots = [spot for spot in re.finditer(r"\bc\d+\b", commands[place]) if spot[0] in sorts]
    if not spots or not commands[place].startswith("(assert"):
        return commands
    spot = rng.choice(spots)
    other = rng.choice([name for name, sort in sorts.items() if sort == sorts[spot[0]]])
    return replaced(commands, place,
                    commands[place][:spot.start()] + other + commands[place][spot.end():])


def fewer(commands: Commands, rng: Random) -> Commands:
    assertions = places(commands, "(assert")
    return replaced(commands, rng.choice(assertions)) if assertions else commands


def reworded(commands: Commands, rng: Random) -> Commands:
    """Renames, and shuffles each run of assertions."""
    names = sorted(set(NAME.findall(" ".join(commands))))
    numbers = dict(zip(names, rng.sample(range(100), len(names))))
    result: Commands = []
    run: Commands = []
    for command in [*commands, ""]:
        command = NAME.sub(lambda name: f"{name[0][0]}{numbers[name[0]]}", command)
        if command.startswith("(assert"):
            run.append(command)
        else:
            result += [*rng.sample(run, len(run)), command]
            run = []
    return result[:-1]


def edit_in_place(assertion: str, commands: Commands, rng: Random) -> str:
    """The assertion as it is, with another operator, or with a name of another number."""
    roll = rng.random()
    if roll < 0.6:
        return assertion if roll < 0.25 else other_constraint([assertion], rng)[0]
    spot = rng.choice(list(re.finditer(r"\b([a-z]+)\d*\b", assertion)))
    names = sorted(set(re.findall(rf"\b{spot[1]}\d+\b", " ".join(commands)))) or [spot[0]]
    return assertion[:spot.start()] + rng.choice(names) + assertion[spot.end():]


MUTATIONS: list[Callable[[Commands, Random], Commands]] = [
    other_constraint, other_body, other_bound, other_datatype, other_sort, other_constant, fewer,
    reworded]

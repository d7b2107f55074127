"""Scripts whose answer is a chromatic number: disequalities are the edges of a graph, and the
values of a sort are the colours."""

from itertools import combinations
from random import Random

from tests.random import sorts
from tests.random.scope import Declarer, Recipe
from tests.random.scripts import Script
from tests.random.sorts import BOOL, Sort

Edge = tuple[int, int]


def chromatic_number(vertices: int, edges: list[Edge]) -> int:
    neighbours = [0] * vertices
    for a, b in edges:
        neighbours[a] |= 1 << b
        neighbours[b] |= 1 << a
    order = sorted(range(vertices), key=lambda vertex: -neighbours[vertex].bit_count())
    best = vertices

    def colour(done: int, classes: list[int]) -> None:
        nonlocal best
        if len(classes) >= best:
            return
        if done == vertices:
            best = len(classes)
            return
        vertex = order[done]
        for number, members in enumerate(classes):
            if not members & neighbours[vertex]:
                colour(done + 1, classes[:number] + [members | 1 << vertex] + classes[number + 1:])
        colour(done + 1, classes + [1 << vertex])

    colour(0, [])
    return best


def disequality(a: str, b: str, rng: Random) -> str:
    return rng.choice([f"(assert (not (= {a} {b})))", f"(assert (distinct {b} {a}))"])


def mincard_script(rng: Random) -> Script:
    vertices = rng.randint(2, 12)
    pairs = list(combinations(range(vertices), 2))
    rng.shuffle(pairs)
    script = Script(["(declare-sort V 0)", *(f"(declare-const v{i} V)" for i in range(vertices))])

    def add_and_ask(edges: list[Edge], known: list[Edge]) -> None:
        colours = chromatic_number(vertices, known + edges)
        script.commands += [disequality(f"v{a}", f"v{b}", rng) for a, b in edges]
        script.commands += ["(check-sat)", "(get-min-cardinality V)"]
        bound = max(1, colours - rng.randint(0, 1))
        script.commands += ["(push 1)", f"(assert (_ fmf.card V {bound}))"]
        script.commands += ["(check-sat)", "(pop 1)"]
        script.expected += ["sat", str(colours), "sat" if bound >= colours else "unsat"]

    base = pairs[:round(len(pairs) * rng.uniform(0.15, 0.7))]
    rest = pairs[len(base):]
    add_and_ask(base, [])
    script.commands.append("(push 1)")
    add_and_ask(rng.sample(rest, rng.randint(0, len(rest))), base)
    script.commands.append("(pop 1)")
    add_and_ask(rest[:2], base)
    return script


def countable_sort(declarer: Declarer) -> Sort:
    """A nested sort with at most 20 values, when its declared sorts are as large as they may be."""
    rng = declarer.rng
    sort = declarer.known(declarer.base_sort(rng.choice(["bool", "enum", "bitvec", "bounded"])))
    small = [sort, BOOL, declarer.known(declarer.base_sort(rng.choice(["enum", "bounded"])))]
    for _ in range(rng.randint(0, 3)):
        other = rng.choice(small)
        shapes = sorts.finite_shapes(sort, other, rng)
        candidate = rng.choice([sorts.array(sort, other), sorts.array(other, sort),
                                sorts.set_of(sort), sorts.datatype("D", shapes)])
        if candidate.size <= 20:
            sort = declarer.known(declarer.declare_datatype(shapes, sort)
                                  if candidate.constructors else candidate)
    return sort


def counting_script(rng: Random) -> Script:
    """A clique, less a few edges, of about as many terms as their sort has values. The edges are
    asserted together, pair by pair, or follow from congruence or from a constructor."""
    declarer = Declarer(Recipe(""), rng)
    sort = countable_sort(declarer)
    script = Script(declarer.commands)
    script.commands += [f"(declare-const v{i} {sort.text})" for i in range(int(sort.size) + 3)]
    script.commands += [f"(declare-fun tag ({sort.text}) Int)",
                        f"(declare-datatype Box ((empty) (box (inside {sort.text}))))"]
    for _ in range(rng.randint(2, 3)):
        vertices = max(2, int(sort.size) + rng.choice([0, 1, 1, 1, 2]))
        edges = list(combinations(range(vertices), 2))
        names = [f"v{i}" for i in rng.sample(range(int(sort.size) + 3), vertices)]
        spelling = rng.choice(["{}", "{}", "(box {})", "(tag {})"])
        terms = [spelling.format(name) for name in names]
        script.commands.append("(push 1)")
        roll = rng.random()
        if roll < 0.3:
            script.commands.append(f"(assert (distinct {' '.join(terms)}))")
        elif roll < 0.4:
            script.commands += [f"(assert (= (tag {name}) {i}))" for i, name in enumerate(names)]
        else:
            edges = rng.sample(edges, max(0, len(edges) - rng.choice([0, 0, 1, 2, 3])))
            script.commands += [disequality(terms[a], terms[b], rng) for a, b in edges]
        script.commands += ["(check-sat)", "(pop 1)"]
        script.expected.append("sat" if chromatic_number(vertices, edges) <= sort.size else "unsat")
    return script

"""Generated problems whose answers follow from how they are made."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

from .cases import Case, read_case

Lines = Iterator[str]


def declare(sort: str, *names: str) -> str:
    return "".join(f"(declare-fun {name} () {sort})" for name in names)


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def check(satisfiable: bool) -> str:
    return f"(set-info :status {'sat' if satisfiable else 'unsat'})(check-sat)"


def diamonds(size: int) -> Lines:
    """Each step of a chain of equalities has two ways round."""
    yield "(set-logic QF_UF)(declare-sort U 0)" + declare("U", "x0")
    for i in range(size):
        yield declare("U", f"y{i}", f"z{i}", f"x{i + 1}")
        ways = [f"(and (= x{i} {way}{i}) (= {way}{i} x{i + 1}))" for way in "yz"]
        yield f"(assert (or {' '.join(ways)}))"
    yield f"(assert (not (= x0 x{size})))" + check(False)


def commuting_stores(size: int) -> Lines:
    """Stores at different indices give one array in any order."""
    yield "(set-logic QF_AX)(declare-sort I 0)(declare-sort E 0)" + declare("(Array I E)", "a")
    yield declare("I", *numbered("i", size)) + declare("E", *numbered("e", size))
    yield f"(assert (distinct {' '.join(numbered('i', size))}))"
    orders = [list(range(size)), random.Random(size).sample(range(size), size)]
    sides = ["(store " * size + "a" + "".join(f" i{k} e{k})" for k in order) for order in orders]
    yield f"(assert (not (= {sides[0]} {sides[1]})))" + check(False)


def job_shop(size: int) -> Lines:
    """Jobs visit every machine. A greedy schedule meets the deadline."""
    dice = random.Random(size)
    yield "(set-logic QF_IDL)" + declare("Int", "start")
    busy_until, finish = [0] * size, [0] * size
    routes = [dice.sample(range(size), size) for _ in range(size)]
    lengths = [[dice.randint(1, 50) for _ in range(size)] for _ in range(size)]
    for step in range(size):
        for job, route in enumerate(routes):
            machine = route[step]
            end = max(finish[job], busy_until[machine]) + lengths[job][machine]
            finish[job] = busy_until[machine] = end
    for job, route in enumerate(routes):
        earlier, gap = "start", 0
        for machine in route:
            task = f"t{job}_{machine}"
            yield declare("Int", task) + f"(assert (>= (- {task} {earlier}) {gap}))"
            for other in range(job):
                rival = f"t{other}_{machine}"
                first = f"(>= (- {task} {rival}) {lengths[other][machine]})"
                yield f"(assert (or {first} (>= (- {rival} {task}) {lengths[job][machine]})))"
            earlier, gap = task, lengths[job][machine]
        yield f"(assert (<= (- {earlier} start) {max(finish) - gap}))"
    yield check(True)


def counter(size: int) -> Lines:
    """A counter that may step at each turn stays within the number of turns."""
    yield "(set-logic QF_LIA)" + declare("Int", "x0")
    for i in range(size):
        yield declare("Bool", f"c{i}") + declare("Int", f"x{i + 1}")
        yield f"(assert (=> c{i} (= x{i + 1} (+ x{i} 1))))"
        yield f"(assert (=> (not c{i}) (= x{i + 1} x{i})))"
    yield f"(assert (> x{size} (+ x0 {size})))" + check(False)


def program_paths(size: int) -> Lines:
    """Each branch of a program keeps a number at least five, which no assertion says."""
    yield "(set-logic QF_LIA)" + declare("Int", "x0", "y0") + "(assert (and (>= x0 5) (>= y0 7)))"
    for i in range(size):
        j = i + 1
        yield declare("Int", f"input{i}", f"x{j}", f"y{j}")
        then = f"(and (= x{j} (+ x{i} y{i})) (= y{j} y{i}))"
        otherwise = f"(and (= x{j} x{i}) (= y{j} (+ input{i} 2)))"
        yield f"(assert (ite (< input{i} x{i}) {then} {otherwise}))"
    yield f"(assert (< x{size} 5))" + check(False)


def petri_net(size: int) -> Lines:
    """Bounded model checking: tokens move between eight places, and none is overdrawn."""
    dice = random.Random(size)
    places = numbered("p", 8)
    moves = [dice.sample(places, 2) for _ in range(10)]
    yield "(set-logic QF_LIA)" + declare("Int", *(f"{place}_0" for place in places))
    yield "".join(f"(assert (<= 0 {place}_0 3))" for place in places)
    for i in range(size):
        yield declare("Int", f"move{i}", *(f"{place}_{i + 1}" for place in places))
        after = {place: f"{place}_{i}" for place in places}
        for number, (source, target) in enumerate(moves):
            fires = f"(and (= move{i} {number}) (>= {source}_{i} 1))"
            after[source] = f"(ite {fires} (- {source}_{i} 1) {after[source]})"
            after[target] = f"(ite {fires} (+ {target}_{i} 1) {after[target]})"
        yield "".join(f"(assert (= {place}_{i + 1} {after[place]}))" for place in places)
        overdrawn = " ".join(f"(< {place}_{i + 1} 0)" for place in places)
        yield f"(push 1)(assert (or {overdrawn})){check(False)}(pop 1)"


def sudoku(size: int) -> Lines:
    """A third of a full grid is given."""
    dice, side = random.Random(size), size * size
    cells = [numbered(f"x{row}_", side) for row in range(side)]
    yield "(set-logic QF_LIA)"
    for row in range(side):
        for column, cell in enumerate(cells[row]):
            value = (size * (row % size) + row // size + column) % side
            low, high = (value, value) if dice.random() < 1 / 3 else (0, side - 1)
            yield declare("Int", cell) + f"(assert (<= {low} {cell} {high}))"
    for i in range(side):
        box = [cells[i // size * size + j // size][i % size * size + j % size] for j in range(side)]
        for group in cells[i], [row[i] for row in cells], box:
            yield f"(assert (distinct {' '.join(group)}))"
    yield check(True)


def ring_buffer(size: int) -> Lines:
    """Bounded model checking: the count of a ring of 16 cells is the distance of its ends."""
    word = "(_ BitVec 5)"
    yield "(set-logic QF_BV)" + declare(word, "head0", "tail0", "count0")
    yield "(assert (and (= head0 tail0) (= count0 #b00000)))"
    for i in range(size):
        j = i + 1
        yield declare("Bool", f"put{i}", f"get{i}")
        yield declare(word, f"head{j}", f"tail{j}", f"count{j}")
        put = f"(ite (and put{i} (bvult count{i} #b10000)) #b00001 #b00000)"
        get = f"(ite (and get{i} (bvugt count{i} #b00000)) #b00001 #b00000)"
        yield f"(assert (= head{j} (bvadd head{i} {put})))"
        yield f"(assert (= tail{j} (bvadd tail{i} {get})))"
        yield f"(assert (= count{j} (bvsub (bvadd count{i} {put}) {get})))"
        yield f"(push 1)(assert (bvugt (bvsub head{j} tail{j}) #b10000)){check(False)}(pop 1)"


def small_arrays(size: int) -> Lines:
    """As many different arrays from words to bits as there are, and then one more."""
    sort = f"(Array (_ BitVec {size}) (_ BitVec 1))"
    names = numbered("a", 2**2**size + 1)
    yield "(set-logic QF_ABV)" + declare(sort, *names)
    yield f"(assert (distinct {' '.join(names[1:])}))" + check(True)
    yield f"(assert (distinct {' '.join(names)}))" + check(False)


def long_lists(size: int) -> Lines:
    """A list has any length, and its tail is shorter."""
    yield "(set-logic ALL)(declare-datatypes ((L 0)) (((nil) (cons (head Int) (tail L)))))"
    yield "(define-fun-rec len ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (len (tail l)))))"
    yield declare("L", "l") + f"(assert (= (len l) {size}))" + check(True)
    yield f"(assert (>= (len (tail l)) {size}))" + check(False)


FAMILIES: dict[Callable[[int], Lines], tuple[int, ...]] = {
    diamonds: (10, 100, 1000),
    commuting_stores: (20, 60, 180),
    job_shop: (6, 10, 14),
    counter: (10, 20, 40),
    program_paths: (10, 20, 40),
    petri_net: (10, 20, 30),
    sudoku: (2, 3, 4),
    ring_buffer: (10, 20, 30),
    small_arrays: (1, 2, 3),
    long_lists: (5, 50, 500),
}


def write_case(folder: Path, family: Callable[[int], Lines], size: int) -> Case:
    path = folder / f"{family.__name__}-{size}.smt2"
    path.write_text("\n".join(family(size)) + "\n")
    return read_case(path, family.__name__)


def generate(folder: Path) -> list[Case]:
    folder.mkdir(parents=True, exist_ok=True)
    return [write_case(folder, family, size) for family in FAMILIES for size in FAMILIES[family]]

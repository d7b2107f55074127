"""Verification conditions with finite containers, each with the constraints that its author edits.

Each is a bounded run of a small program. With the property negated it is unsatisfiable; asking for
a run that reaches a goal is satisfiable.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random


@dataclass
class Condition:
    name: str
    commands: list[str]
    # Places in `commands` of constraints, and the wordings that each goes through.
    edits: dict[int, list[str]]

    def add(self, *commands: str) -> None:
        self.commands += commands

    def declare(self, sort: str, *names: str) -> None:
        self.add(*(f"(declare-const {name} {sort})" for name in names))

    def require(self, formula: str, *later: str) -> None:
        if later:
            self.edits[len(self.commands)] = [f"(assert {wording})" for wording in later]
        self.add(f"(assert {formula})")


def enumeration(name: str, values: list[str]) -> str:
    return f"(declare-datatype {name} ({' '.join(f'({value})' for value in values)}))"


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def coherence(steps: int, nodes: int) -> Condition:
    """A directory keeps caches coherent: no node reads a line that another has modified."""
    c = Condition(f"coherence-{steps}", [], {})
    c.add(enumeration("Node", numbered("node", nodes)),
          enumeration("Line", ["invalid", "shared", "modified"]),
          enumeration("Request", ["read", "write", "evict"]))
    blank = "((as const (Array Node Line)) invalid)"
    for t in range(steps + 1):
        c.declare("(Array Node Line)", f"lines{t}")
        c.declare("(Set Node)", f"sharers{t}")
        c.declare("Node", f"owner{t}", f"who{t}")
        c.declare("Request", f"request{t}")
    c.require(f"(and (= lines0 {blank}) (= sharers0 (as set.empty (Set Node))))")
    for t in range(steps):
        lines, who, owner, after = f"lines{t}", f"who{t}", f"owner{t}", f"lines{t + 1}"
        demoted = (f"(ite (= (select {lines} {owner}) modified) (store {lines} {owner} shared)"
                   f" {lines})")
        c.require(f"(=> (= request{t} read) (and (= {after} (store {demoted} {who} shared))"
                  f" (= sharers{t + 1} (set.insert {who} sharers{t})) (= owner{t + 1} {owner})))")
        c.require(f"(=> (= request{t} write) (and (set.subset sharers{t} (set.singleton {who}))"
                  f" (= {after} (store {lines} {who} modified))"
                  f" (= sharers{t + 1} (set.singleton {who})) (= owner{t + 1} {who})))")
        c.require(f"(=> (= request{t} evict) (and (= {after} (store {lines} {who} invalid))"
                  f" (= sharers{t + 1} (set.minus sharers{t} (set.singleton {who})))"
                  f" (= owner{t + 1} {owner})))")
    c.declare("Node", "writer", "reader")
    c.require("(distinct request1 evict)", "(distinct request1 write)", "(distinct request2 evict)",
              "(distinct request2 write)")
    c.require("(distinct writer reader)")
    c.require(f"(= (select lines{steps} writer) modified)")
    other = f"(select lines{steps} reader)"
    c.require(f"(= {other} shared)", f"(= {other} modified)", f"(distinct {other} invalid)",
              f"(set.member reader sharers{steps})")
    return c


def allocator(steps: int, blocks: int) -> Condition:
    """A pool hands out blocks: none is both free and owned."""
    c = Condition(f"allocator-{steps}", [], {})
    c.add("(declare-sort Block 0)", enumeration("Owner", ["nobody", *numbered("task", 3)]))
    c.require(f"(_ fmf.card Block {blocks})")
    for t in range(steps + 1):
        c.declare("(Array Block Owner)", f"owners{t}")
        c.declare("(Set Block)", f"free{t}")
        c.declare("Block", f"block{t}")
        c.declare("Owner", f"caller{t}")
    c.require("(= owners0 ((as const (Array Block Owner)) nobody))")
    for t in range(steps):
        block, caller, owners, free = f"block{t}", f"caller{t}", f"owners{t}", f"free{t}"
        c.require(f"(distinct {caller} nobody)")
        c.require(
            f"(or (and (set.member {block} {free})"
            f" (= owners{t + 1} (store {owners} {block} {caller}))"
            f" (= free{t + 1} (set.minus {free} (set.singleton {block}))))"
            f" (and (= (select {owners} {block}) {caller})"
            f" (= owners{t + 1} (store {owners} {block} nobody))"
            f" (= free{t + 1} (set.insert {block} {free}))))")
    c.declare("Block", "suspect")
    c.require("(distinct caller1 task0)", "(distinct caller1 task1)", "(distinct caller1 caller2)",
              "(distinct caller2 caller3)")
    c.require(f"(set.member suspect free{steps})")
    owner = f"(select owners{steps} suspect)"
    c.require(f"(= {owner} task0)", f"(= {owner} task1)", f"(= {owner} caller0)",
              f"(distinct {owner} nobody)")
    return c


def swaps(steps: int, slots: int) -> Condition:
    """Swapping the cells of a table keeps its entries different."""
    c = Condition(f"swaps-{steps}", [], {})
    c.add(enumeration("Slot", numbered("slot", slots)), "(declare-sort Entry 0)")
    c.declare("(Array Slot Entry)", *numbered("table", steps + 1))
    c.declare("Slot", *numbered("left", steps), *numbered("right", steps), "first", "second")
    c.require(f"(distinct {' '.join(f'(select table0 slot{i})' for i in range(slots))})")
    for t in range(steps):
        c.require(f"(= table{t + 1} (store (store table{t} left{t} (select table{t} right{t}))"
                  f" right{t} (select table{t} left{t})))")
    c.require("(distinct left1 right1)", "(distinct left2 right2)", "(distinct left1 left2)",
              "(distinct right0 left2)")
    c.require("(distinct first second)", "(and (distinct first second) (distinct first left0))",
              "(and (distinct first second) (distinct second slot1))",
              "(and (= first slot0) (distinct second slot0))")
    c.require(f"(= (select table{steps} first) (select table{steps} second))")
    return c


def registers(values: int, count: int, rng: Random) -> Condition:
    """Is there an allocation of registers that respects interference and calling conventions?"""
    c = Condition(f"registers-{values}", [], {})
    names = numbered("value", values)
    c.add("(declare-sort Value 0)", enumeration("Register", numbered("register", count)))
    c.declare("Value", *names)
    c.declare("(Array Value Register)", "home")
    c.declare("(Set Register)", "saved")
    hidden = {name: rng.randrange(count) for name in names}

    def interference() -> str:
        while hidden[(pair := rng.sample(names, 2))[0]] == hidden[pair[1]]:
            pass
        return f"(distinct (select home {pair[0]}) (select home {pair[1]}))"

    for _ in range(round(values * 4.3)):
        c.require(interference())
    c.require("(not (set.member register0 saved))")
    for name in rng.sample([name for name in names if hidden[name]], 4):
        c.require(f"(set.member (select home {name}) saved)")
    for _ in range(2):
        c.require(*(f"(and {' '.join(interference() for _ in range(4))})" for _ in range(4)))
    return c


def routing(steps: int, ports: int, rng: Random) -> Condition:
    """Is there a sequence of swaps between neighbouring ports that delivers every packet?"""
    c = Condition(f"routing-{steps}", [], {})
    c.add(enumeration("Port", numbered("port", ports)),
          enumeration("Packet", numbered("packet", ports)))
    c.declare("(Array Port Packet)", *numbered("held", steps + 1))
    c.declare("Port", *numbered("from", steps), *numbered("to", steps))
    places = list(range(ports))
    for i in places:
        c.require(f"(= (select held0 port{i}) packet{i})")
    moves = [rng.randrange(ports) for _ in range(steps)]
    for t, i in enumerate(moves):
        links = (f"(and (= from{t} port{j}) (= to{t} port{(j + 1) % ports}))" for j in range(ports))
        c.require(f"(or {' '.join(links)})")
        c.require(f"(= held{t + 1} (store (store held{t} from{t} (select held{t} to{t}))"
                  f" to{t} (select held{t} from{t})))")
        places[i], places[(i + 1) % ports] = places[(i + 1) % ports], places[i]
    for i, packet in enumerate(places):
        c.require(f"(= (select held{steps} port{i}) packet{packet})")
    for times in (range(4), range(steps - 4, steps)):
        c.require(*(f"(= from{t} port{moves[t]})" for t in times))
    return c


CONDITIONS: dict[str, Callable[[], Condition]] = {
    "coherence": lambda: coherence(8, 4),
    "allocator": lambda: allocator(15, 6),
    "swaps": lambda: swaps(3, 5),
    "registers": lambda: registers(180, 4, Random(1)),
    "routing": lambda: routing(16, 16, Random(1)),
}

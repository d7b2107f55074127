"""E-matching against a matcher that tries every class for every variable.

Each axiom says that a predicate of its own holds wherever its trigger matches, and each goal denies
that at one place. The goal must be refuted if the trigger matches there in every branch. Instances
outlive their branch and their level, so it may be refuted in other cases too, but not unless the
trigger matches once all that was ever asserted is taken together.
"""

import itertools
import os
from collections import Counter
from random import Random

from tests.random.solvers import Solver, programs
from tests.random.variation import variation

ARITIES = {"f": 1, "g": 2, "h": 1}
CONSTANTS = "abcde"
VARIABLES = "xyz"
SOLVER = Solver("decorum", (str(programs() / "decorum"),), patience=60)


def text(term):
    return f"({term[0]} {' '.join(map(text, term[1:]))})" if term[1:] else term[0]


def subterms(terms):
    return {part for term in terms for part in (term, *subterms(term[1:]))}


def variables_of(patterns):
    return sorted(term[0] for term in subterms(patterns) if term[0] in VARIABLES)


class Closure:
    def __init__(self, terms, equalities):
        self.root = {term: term for term in sorted(subterms(terms))}
        while True:
            for left, right in equalities:
                kept, lost = self.root[left], self.root[right]
                self.root = {term: kept if root == lost else root
                             for term, root in self.root.items()}
            self.table = {self.signature(term): root for term, root in self.root.items()}
            equalities = [(term, self.table[self.signature(term)])
                          for term, root in self.root.items()
                          if root != self.table[self.signature(term)]]
            if not equalities:
                break

    def signature(self, term):
        return (term[0], *(self.root[argument] for argument in term[1:]))

    def value(self, pattern, binding):
        return binding.get(pattern[0]) or self.table.get(
            (pattern[0], *(self.value(argument, binding) for argument in pattern[1:])))

    def matches(self, triggers, place):
        binding = dict(zip(variables_of(triggers[0]), (self.root[term] for term in place)))
        return any(all(self.value(pattern, binding) for pattern in trigger) for trigger in triggers)


class Writer:
    """A fact is ("term", t), ("clause", equalities) or ("axiom", (name, triggers))."""

    def __init__(self, seed):
        self.rng = Random(seed)
        self.commands = [*variation(SOLVER, "matching", seed), "(set-option :smt.mbqi false)",
                         "(declare-sort U 0) (declare-fun known (U) Bool)"]
        self.commands += [f"(declare-const {name} U)" for name in CONSTANTS]
        self.commands += [f"(declare-fun {name} ({'U ' * arity}) U)"
                          for name, arity in ARITIES.items()]
        self.facts, self.history, self.levels, self.allowed = [], [], [], []

    def add(self, kind, fact, formula):
        self.facts.append((kind, fact))
        self.history.append((kind, fact))
        self.commands.append(f"(assert {formula})")

    def listed(self, kind, facts=None):
        return [fact for sort, fact in facts or self.facts if sort == kind]

    def term(self, depth):
        if not depth:
            return (self.rng.choice(CONSTANTS),)
        name = self.rng.choice("fggh")
        return (name, *(self.term(self.rng.randrange(depth)) for _ in range(ARITIES[name])))

    def old_term(self):
        return self.rng.choice(sorted(subterms(self.listed("term"))))

    def add_term(self):
        term = self.term(self.rng.randint(1, 3))
        self.add("term", term, f"(known {text(term)})")

    def add_clause(self):
        splits = sum(len(clause) > 1 for clause in self.listed("clause"))
        clause = [(self.old_term(), self.old_term())
                  for _ in range(self.rng.choice([1, 2, 2, 3]) if splits < 3 else 1)]
        self.add("clause", clause,
                 f"(or false {' '.join(f'(= {text(a)} {text(b)})' for a, b in clause)})")

    def pattern(self, term):
        """Like the term, but an argument may be a variable, or stand for another term."""
        def argument(part):
            roll = self.rng.random()
            if roll < (0.25 if part[1:] else 0.65):
                return (self.rng.choice(VARIABLES),)
            return self.pattern(self.old_term() if roll > 0.8 else part)
        return (term[0], *map(argument, term[1:]))

    def trigger(self):
        while True:
            trigger = [self.pattern(self.rng.choice(self.listed("term")))
                       for _ in range(self.rng.choice([1, 1, 2, 2, 3]))]
            if variables_of(trigger) and len(subterms(trigger)) < 16:
                return trigger

    def add_axiom(self):
        first, second = self.trigger(), self.trigger()
        variables = variables_of(first)
        triggers = [first, second] if variables_of(second) == variables else [first]
        name = f"hit{len(self.history)}"
        self.commands.append(f"(declare-fun {name} ({'U ' * len(variables)}) Bool)")
        attributes = " ".join(f":pattern ({' '.join(map(text, trigger))})" for trigger in triggers)
        self.add("axiom", (name, triggers),
                 f"(forall ({' '.join(f'({variable} U)' for variable in variables)})"
                 f" (! ({name} {' '.join(variables)}) {attributes}))")

    def check(self):
        name, triggers = self.rng.choice(self.listed("axiom"))
        branches = [Closure(self.listed("term"), choice)
                    for choice in itertools.product(*self.listed("clause"))]
        ever = Closure(self.listed("term", self.history),
                       list(itertools.chain(*self.listed("clause", self.history))))
        places = [[self.old_term() for _ in variables_of(triggers[0])] for _ in range(100)]
        likely = [place for place in places if branches[0].matches(triggers, place)]
        place = (likely + places)[0] if self.rng.random() < 0.8 else places[0]
        goal = f"(not ({name} {' '.join(map(text, place))}))"
        self.commands.append(self.rng.choice([f"(push 1) (assert {goal}) (check-sat) (pop 1)",
                                              f"(check-sat-assuming ({goal}))"]))
        self.allowed.append("unsat" if all(branch.matches(triggers, place) for branch in branches)
                            else "unsat unknown" if ever.matches(triggers, place) else "unknown")

    def push_or_pop(self):
        if self.levels and self.rng.random() < 0.5:
            del self.facts[self.levels.pop():]
            self.commands.append("(pop 1)")
        else:
            self.levels.append(len(self.facts))
            self.commands.append("(push 1)")

    def write(self):
        steps = [self.add_term, self.add_clause, self.add_axiom, self.check, self.push_or_pop]
        start = [self.add_term] * 4 + [self.add_axiom]
        for step in start + self.rng.choices(steps, [3, 4, 2, 6, 2], k=20):
            step()
        return self


def test_a_trigger_gives_all_its_matches_and_no_others():
    writers = [Writer(seed).write() for seed in range(int(os.environ.get("DECORUM_SCRIPTS", 60)))]
    for writer, output in zip(writers, SOLVER.run([writer.commands for writer in writers])):
        answers = output.text.split()
        report = "\n".join([*writer.commands, output.text, *writer.allowed])
        assert not output.fault and len(answers) == len(writer.allowed), report
        for answer, allowed in zip(answers, writer.allowed):
            assert answer in allowed.split(), report
    demands = Counter(allowed for writer in writers for allowed in writer.allowed)
    assert min(demands["unsat"], demands["unknown"]) > demands.total() / 5

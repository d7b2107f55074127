"""Annotates a script so that the solver runs it under relevancy and E-matching.

Patterns, weights and labels never change what a script means, and the axioms that are added only
say that a new predicate holds. So the judges get the script as it was. What a command becomes
depends on its text alone, which lets a failure be shrunk.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

from tests.random.sexp import Sexp, parse, show

BINDERS = ("forall", "exists")
CONNECTIVES = ("and", "or", "not", "=>", "xor")
NO_TERMS_BELOW = ("as", "_", "let", "match", "!", *BINDERS)

IDLE_AXIOM = ("(declare-sort Idle 0) (declare-fun idle (Idle) Bool) "
              "(assert (forall ((x Idle)) (! (idle x) :pattern ((idle x)))))")
# A label alone turns relevancy on, and leaves a candidate that can be verified.
IDLE_LABEL = "(declare-const idle Bool) (assert (! idle :lblpos idle))"


def subterms(term: Sexp) -> Iterator[Sexp]:
    yield term
    if isinstance(term, list) and term[0] not in NO_TERMS_BELOW:
        for argument in term[1:]:
            yield from subterms(argument)


def attributes(variables: list[str], body: Sexp, rng: Random) -> list[Sexp]:
    """Many of the patterns lack a variable, or are no applications."""
    terms = list(subterms(body))
    open_terms = [term for term in terms if isinstance(term, list)
                  and any(part in variables for part in subterms(term))] or terms
    result: list[Sexp] = []
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        result += [":pattern", [rng.choice(open_terms if rng.random() < 0.9 else terms)
                                for _ in range(rng.choice([1, 1, 2, 3]))]]
    if rng.random() < 0.2:
        result += [":no-pattern", rng.choice(open_terms)]
    if rng.random() < 0.3:
        result += [":weight", rng.choice(["0", "2", "11", "30"])]
    return [*result, ":qid", f"q{rng.randrange(4)}"]


def decorate(term: Sexp, rng: Random) -> Sexp:
    if isinstance(term, str) or not term:
        return term
    if term[0] in BINDERS:
        variables = [show(variable[0]) for variable in term[1]]
        return [term[0], term[1],
                ["!", decorate(term[2], rng), *attributes(variables, term[2], rng)]]
    result = [decorate(part, rng) for part in term]
    if term[0] in CONNECTIVES and rng.random() < 0.1:
        return ["!", result, rng.choice([":lblpos", ":lblneg"]), f"L{rng.randrange(100)}"]
    return result


def watcher(name: str, domain: list[str], term: str, sort: Sexp) -> str:
    """An axiom that has an instance for each match of a term over x0, x1 and so on."""
    variables = " ".join(f"(x{i} {part})" for i, part in enumerate(domain))
    return (f" (declare-fun seen.{name} ({show(sort)}) Bool)"
            f" (assert (forall ({variables}) (! (seen.{name} {term}) :pattern ({term}))))")


def watch(declaration: Sexp) -> str:
    name, sort = show(declaration[1]), declaration[-1]
    domain = [show(part) for part in declaration[2]] if declaration[0] == "declare-fun" else []
    if domain:
        arguments = " ".join(f"x{i}" for i in range(len(domain)))
        return watcher(name, domain, f"({name} {arguments})", sort)
    if sort[0] == "Array":
        return watcher(name, [show(sort), show(sort[1])], "(select x0 x1)", sort[2])
    if sort[0] == "Set":
        return watcher(name, [show(sort[1])], f"(set.member x0 {name})", "Bool")
    return ""


def rewrite(command: str, idle: str, watched: bool) -> str:
    rng = Random(command)
    if command == "(reset-assertions)":
        return f"{command} {idle}"
    if command.startswith(("(assert ", "(define-fun ")):
        return show(decorate(parse(command)[0], rng))
    if watched and command.startswith(("(declare-fun ", "(declare-const ")):
        return command + watch(parse(command)[0]) * (rng.random() < 0.7)
    return command


def has_quantifier(commands: Sequence[str]) -> bool:
    return any(f"({binder} " in command for command in commands for binder in BINDERS)


@dataclass(frozen=True)
class Triggers:
    mbqi: bool

    def annotate(self, commands: Sequence[str]) -> list[str]:
        # The least size of a sort has no answer unless each of its checks has one.
        mbqi = self.mbqi or any("(get-min-cardinality" in command for command in commands)
        watched = not mbqi and Random("".join(commands[:3])).random() < 0.6
        idle = IDLE_AXIOM if mbqi or watched else IDLE_LABEL
        return [f"(set-option :smt.mbqi {str(mbqi).lower()})", idle,
                *(rewrite(command, idle, watched) for command in commands)]

    def reading(self, commands: Sequence[str]) -> str:
        """What `unknown` stands for. The added axioms always hold, so a script with no others must
        get a candidate just when it has a model."""
        return "unknown" if self.mbqi or has_quantifier(commands) else "sat"

"""The kinds of scripts. Every one lies inside what Decorum decides."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from tests.random.bridges import BridgeWriter, WeightWriter
from tests.random.graphs import counting_script, mincard_script
from tests.random.recursion import recursion_script
from tests.random.scope import Recipe
from tests.random.scripts import Script, Writer

BOTH = ("z3", "cvc5")


@dataclass(frozen=True)
class Profile:
    generate: Callable[[Random], Script]
    peers: tuple[str, ...] = ()  # asked in this order about what brute force leaves open
    brute_force: bool = True


def written(recipe: Recipe, peers: tuple[str, ...] = ()) -> Profile:
    return Profile(lambda rng: Writer(recipe, rng).script(), peers, not recipe.has("large"))


FINITE = "bounded bounded bounded enum bool bitvec"
CONTAINERS = "array set set bag record"
BRIDGES = Recipe("", density=0.5)

PROFILES = {
    "equality": written(Recipe("declared", "", "functions wide", 1.7), BOTH),
    "arrays": written(
        Recipe("bool enum enum declared", "array array array array record", "", 1.15, (1, 3)),
        BOTH),
    "datatypes": written(
        Recipe("bool enum declared", "record record inductive inductive mutual", "match", 1.0),
        BOTH),
    "structures": written(
        Recipe("bool enum enum declared", "array array array record inductive", "match functions",
               1.15, (2, 3)), BOTH),
    "arithmetic": written(Recipe("int int real", "", "large wide", 1.9), BOTH),
    "bitvectors": written(
        Recipe("bitvec bitvec bitvec bitvec word", "", "large", 1.7), BOTH),
    "mixed": written(
        Recipe("int int int real bitvec bitvec bitvec word declared enum",
               "array array array record inductive", "large functions", 1.6), BOTH),
    "sets": written(Recipe(FINITE, "set", "", 0.95)),
    "bags": written(Recipe(FINITE, "bag", "", 0.95, (1, 1))),
    "collections": written(
        Recipe("int int declared", "set set set bag", "large", 1.1, (1, 1)), ("cvc5",)),
    "bounded": written(
        Recipe("declared bounded", "array record", "cardinality functions", 1.15, (0, 1))),
    "orders": written(Recipe(FINITE + " declared", "", "orders wide", 1.35)),
    "lattices": written(Recipe("bounded", "", "lattices wide", 1.2)),
    "axioms": written(Recipe(FINITE, "", "axioms functions", 1.25)),
    "relations": written(Recipe("declared", "", "relational functions", 1.5), ("z3",)),
    "nested": written(
        Recipe(FINITE, CONTAINERS, "orders lattices axioms cardinality match", 1.0, (1, 3))),
    "counting": Profile(counting_script),
    "mincard": Profile(mincard_script),
    "bridges": Profile(lambda rng: BridgeWriter(BRIDGES, rng).script()),
    "weights": Profile(lambda rng: WeightWriter(BRIDGES, rng).script()),
    "recursion": Profile(recursion_script),
}


def generate(profile: str, seed: int) -> Script:
    """A script depends on its profile and its own seed alone."""
    return PROFILES[profile].generate(Random(f"{profile} {seed}"))

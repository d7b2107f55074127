"""Which folder may include which, and who may name what. docs/architecture.md gives the reasons."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CORE = ROOT / "core"

# A folder of the core may include itself, these, and whatever these may include.
BELOW = {
    "util": [],
    "catalog": [],
    "option": ["util", "catalog"],
    "term": ["option"],
    "sat": ["option"],
    "infer": ["sat", "term"],
    "circuit": ["infer"],
    "egraph": ["infer"],
    "model": ["term"],
    "preprocess": ["model"],
    "combine": ["circuit", "egraph", "model"],
    "cache": ["combine", "preprocess"],
    "solver": ["cache"],
    "theory": ["solver"],
    "smtlib": ["solver"],
    "api": ["smtlib"],
    "include": [],
}

# Outside the core, which is reached through core/include alone.
PROGRAMS = {"protocol": [], "server": ["protocol"], "clients": ["protocol"], "examples": []}

THEORY_NAMES = {
    "sets and bags": r"\b(KIND|THEORY)_(SET|BAG)\b|\bOP_(SET|BAG)_|\"\(?(Set|Bag)\b"
                     r"|\b(set|bag)\.[a-z]|\b[Bb]ags?\b|theory/collection",
    "arrays": r"\b(KIND|THEORY)_ARRAY\b|\bOP_(SELECT|STORE|CONST_ARRAY)\b|\"\(?Array\b|theory/array"
              r"|\bterm_(select|store)\b",
    "orders": r"\bTHEORY_ORDER\b|\bOP_(PARTIAL|LINEAR)_ORDER\b|(partial|linear)-order|theory/order",
    "lattices": r"\bTHEORY_LATTICE\b|\bOP_(JOIN|MEET|TOP|BOTTOM)\b|[Ll]attice",
}


def sources(folder):
    return sorted(path for path in folder.rglob("*") if path.suffix in (".c", ".h"))


def includes(path):
    return re.findall(r'^#include "(\w+/[^"]*)"', path.read_text(), re.MULTILINE)


def allowed(folder):
    return {folder}.union(*map(allowed, BELOW[folder]))


def breaches(paths, is_breach):
    return [f"{path.relative_to(ROOT)}: {header}"
            for path in paths for header in includes(path) if is_breach(path, header)]


def test_every_folder_has_a_layer():
    assert {path.name for path in CORE.iterdir() if path.is_dir()} == set(BELOW)


@pytest.mark.parametrize("folder", BELOW)
def test_a_folder_of_the_core_includes_only_what_is_below_it(folder):
    def is_breach(_, header):
        descriptor = header == "theory/theory.h" and "term" in allowed(folder)
        return not descriptor and header.split("/")[0] not in allowed(folder)
    assert not breaches(sources(CORE / folder), is_breach)


@pytest.mark.parametrize("folder", PROGRAMS)
def test_a_program_includes_only_itself_and_the_protocol(folder):
    assert not breaches(sources(ROOT / folder),
                        lambda _, header: header.split("/")[0] not in [folder, *PROGRAMS[folder]])


def test_only_the_route_for_inferences_adds_to_a_search():
    outside = [path for path in sources(CORE) if path.parent.name not in ("sat", "infer")]
    assert not breaches(outside, lambda _, header: header in ("sat/input.h", "sat/internal.h"))


def is_evaluator(path):
    return path.parent == CORE / "model" or path.name.startswith("evaluate")


def reachable(path, seen):
    """Its headers, and the source files of the same names, and so on."""
    for header in includes(path):
        for part in (CORE / header, (CORE / header).with_suffix(".c")):
            if part.suffix != ".def" and part.exists() and part not in seen:
                seen.add(part)
                reachable(part, seen)
    return seen


def test_the_evaluator_uses_no_rewriter_and_no_solver():
    def is_neutral(path):
        folder = path.relative_to(CORE).parts[0]
        if folder == "theory":
            return path == CORE / "theory/theory.h" or path.stem in ("binder", "template")
        return folder in allowed("term") and not re.match("rewrite|normalize|folding", path.name)
    evaluator = [path for path in sources(CORE) if is_evaluator(path)]
    assert len(evaluator) > 20
    for path in evaluator:
        assert not [part for part in reachable(path, set())
                    if not is_evaluator(part) and not is_neutral(part)], path
        assert not re.search(r"->(rewrite\w*|solver)\b", path.read_text()), path


def test_no_solver_or_rewriter_calls_the_meaning_of_an_operator():
    assert not [path for path in sources(CORE) if not is_evaluator(path)
                and re.search(r"\bevaluate_\w+\(|->semantics\b", path.read_text())]


@pytest.mark.parametrize("theory", THEORY_NAMES)
def test_at_most_two_files_outside_the_theories_name_one(theory):
    naming = [path.relative_to(CORE) for path in sources(CORE)
              if re.search(THEORY_NAMES[theory], path.read_text())]
    outside = [path for path in naming if path.parts[0] != "theory"]
    assert len(outside) < len(naming)
    assert len(outside) <= 2, outside


def test_nothing_depends_on_the_order_of_theories_or_sorts():
    comparison = re.compile(r"[^-][<>]=? (THEORY|KIND|OP)_(?!COUNT)[A-Z]")
    assert not [path for path in sources(CORE) if comparison.search(path.read_text())]

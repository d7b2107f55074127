"""Short scripts that stand for much, and long ones whose cost should be linear."""

from collections.abc import Callable


def constants(count: int, sort: str = "Int", name: str = "x") -> str:
    return "".join(f"(declare-const {name}{i} {sort})" for i in range(count))


def names(count: int, name: str = "x") -> str:
    return " ".join(f"{name}{i}" for i in range(count))


def assert_then_check(size: int) -> str:
    return constants(size) + "".join(f"(assert (> x{i} {i + 1}))(check-sat)" for i in range(size))


def set_is_a_subset(size: int) -> str:
    return (f"{constants(size)}(declare-const s (Set Int))(assert (set.subset "
            f"(set.insert {names(size)} (as set.empty (Set Int))) s))(check-sat)")


def nested_quantifiers(size: int) -> str:
    nest = "".join(f"(forall ((x{i} S)) (or (p x{i}) " for i in range(size))
    return (f"(declare-sort S 0)(declare-fun p (S) Bool)(assert {nest}false{'))' * size})"
            "(check-sat)")


def record_sorts(depth: int, base: str = "(z) (o)") -> str:
    """Declares T0 to T`depth`, each a pair of the one before."""
    return f"(declare-datatype T0 ({base}))" + "".join(
        f"(declare-datatype T{i + 1} ((m{i + 1} (l{i + 1} T{i}) (r{i + 1} T{i}))))"
        for i in range(depth))


def nested_records(depth: int) -> str:
    return f"{record_sorts(depth)}{constants(2, f'T{depth}')}(assert (distinct x0 x1))(check-sat)"


def sort_macros(depth: int) -> str:
    return "(define-sort S0 (X) (Array X X))" + "".join(
        f"(define-sort S{i + 1} (X) (S{i} (S{i} X)))" for i in range(depth))


def sort_macro_doubling(depth: int) -> str:
    return f"{sort_macros(depth)}(declare-const a (S{depth} Bool))(check-sat)"


def function_macros(depth: int, body: str) -> str:
    """Defines f0 to f`depth`. In the body, F is the function before."""
    return "(define-fun f0 ((x Int)) Int (* x x))" + "".join(
        f"(define-fun f{i + 1} ((x Int)) Int {body.replace('F', f'f{i}')})" for i in range(depth))


def deep_expansion(depth: int) -> str:
    return (f"{function_macros(depth, '(F (F x))')}(declare-const y Int)"
            f"(assert (> (f{depth} y) 2))(check-sat)")


def wide_expansion(depth: int) -> str:
    return (f"{function_macros(depth, '(+ (F (* 2 x)) (F (+ x 1)))')}(declare-const y Int)"
            f"(assert (> (f{depth} y) 2))(check-sat)")


Family = Callable[[int], str]

# Each with its first size.
LINEAR: dict[Family, int] = {assert_then_check: 2000, set_is_a_subset: 300, nested_quantifiers: 300}
EXPLOSIVE: dict[Family, int] = {
    nested_records: 40, sort_macro_doubling: 30, deep_expansion: 40, wide_expansion: 40}

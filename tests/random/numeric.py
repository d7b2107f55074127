"""Arithmetic and bit-vector terms. Unless `large`, only what the brute-force oracle knows."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from tests.random.sorts import INT, REAL, Sort

SIMPLE_WORD_OPERATORS = "bvadd bvsub bvand bvor bvxor".split()
WIDE_WORD_OPERATORS = SIMPLE_WORD_OPERATORS + "bvnand bvnor bvxnor bvshl bvlshr bvashr".split()
WORD_OPERATORS = WIDE_WORD_OPERATORS + "bvmul bvmul bvudiv bvurem bvsdiv bvsrem bvsmod".split()
UNSIGNED_COMPARISONS = "bvult bvule bvugt bvuge".split()
WORD_COMPARISONS = UNSIGNED_COMPARISONS + "bvslt bvsle bvsgt bvsge".split()
HUGE = [2**31 - 1, 2**31, 2**32, 2**62, 2**63 - 1, 2**63, 2**64 + 1]


def signed(text: str, negative: bool) -> str:
    return f"(- {text})" if negative else text


def word(value: int, width: int) -> str:
    return f"#b{value % 2**width:0{width}b}"


def literal(rng: Random, sort: Sort, large: bool) -> str:
    if sort.kind == "bitvec":
        half = 2 ** (sort.width - 1)
        value = rng.choice([0, 1, -1, half, half - 1, *[rng.getrandbits(sort.width)] * 4])
        if large and rng.random() < 0.2:
            return f"(_ bv{value % 2**sort.width} {sort.width})"
        return word(value, sort.width)
    if not large:
        return rng.choice(["0", "0", "1", "1", "1", "2", "2", "3", "(- 1)"])
    size = rng.choice(HUGE) if rng.random() < 0.02 else rng.choice([0, 0, 1, 1, 2, 2, 3, 4, 5, 7])
    if sort is INT:
        return signed(str(size), size > 0 and rng.random() < 0.3)
    text = rng.choice([f"{size}.0", f"{size}.0", f"{size}.5", f"(/ {size}.0 3.0)"])
    return signed(text, rng.random() < 0.3)


@dataclass
class Numbers:
    rng: Random
    term: Callable[[Sort, int], str]
    sorts: list[Sort]
    large: bool

    def build(self, sort: Sort, depth: int) -> str:
        if sort.kind == "bitvec":
            return self.build_word(sort, depth)
        roll = self.rng.random()
        if not self.large:
            operator = "+" if roll < 0.75 else "-"
            return f"({operator} {self.term(sort, depth)} {self.term(sort, depth)})"
        if roll < 0.45:
            return self.linear(sort, depth)
        if roll < 0.65:
            count = self.rng.choice([1, 2, 2, 2, 3])
            return f"(- {' '.join(self.term(sort, depth) for _ in range(count))})"
        if roll < 0.75 and INT in self.sorts and REAL in self.sorts:
            name, other = ("to_int", REAL) if sort is INT else ("to_real", INT)
            return f"({name} {self.term(other, depth)})"
        if roll < 0.85:
            return self.scaled(sort, depth)
        if sort is REAL:
            return f"(/ {self.term(sort, depth)} {self.rng.choice(['2.0', '3.0', '(- 4.0)'])})"
        if roll < 0.88:
            return f"(abs {self.term(sort, depth)})"
        divisor = self.rng.choice(["1", "2", "2", "3", "3", "4", "5", "(- 2)", "(- 3)"] * 3 + ["0"])
        return f"({self.rng.choice(['div', 'mod'])} {self.term(sort, depth)} {divisor})"

    def scaled(self, sort: Sort, depth: int) -> str:
        factors = [literal(self.rng, sort, True), self.term(sort, depth)]
        self.rng.shuffle(factors)
        return f"(* {' '.join(factors)})"

    def linear(self, sort: Sort, depth: int) -> str:
        parts = [self.rng.choice([self.scaled, self.term])(sort, depth)
                 for _ in range(self.rng.choice([2, 2, 3]))]
        return f"(+ {' '.join(parts)})"

    def build_word(self, sort: Sort, depth: int) -> str:
        rng = self.rng
        roll = rng.random() if self.large else 1
        if roll < 0.25:
            return self.resized(sort, depth)
        if roll < 0.4:
            turn = rng.randint(0, sort.width + 1)
            operator = rng.choice(["bvnot", "bvneg", "bvnot", "bvneg", f"(_ rotate_left {turn})",
                                   f"(_ rotate_right {turn})"])
            return f"({operator} {self.term(sort, depth)})"
        operators = WORD_OPERATORS if sort.width <= 8 else WIDE_WORD_OPERATORS
        operator = rng.choice(operators if self.large else SIMPLE_WORD_OPERATORS)
        count = 3 if operator in ("bvadd", "bvand", "bvor", "bvmul") and rng.random() < 0.2 else 2
        return f"({operator} {' '.join(self.term(sort, depth) for _ in range(count))})"

    def resized(self, sort: Sort, depth: int) -> str:
        """Joins and extends words of any widths, and cuts the result to the sort's width."""
        rng = self.rng
        words = [other for other in self.sorts if other.kind == "bitvec"]
        source = rng.choice(words)
        text, width = self.term(source, depth), source.width
        if rng.random() < 0.1:
            text, width = f"(bvcomp {text} {self.term(source, depth)})", 1
        while width < sort.width or rng.random() < 0.4:
            roll, other = rng.random(), rng.choice(words)
            if roll < 0.5:
                text, width = f"(concat {self.term(other, depth)} {text})", width + other.width
            elif roll < 0.6:
                text, width = f"((_ repeat 2) {text})", 2 * width
            else:
                extra = max(sort.width - width, rng.randint(0, 2))
                text = f"((_ {rng.choice(['zero', 'sign'])}_extend {extra}) {text})"
                width += extra
        low = rng.randint(0, width - sort.width)
        return text if width == sort.width else f"((_ extract {low + sort.width - 1} {low}) {text})"

    def compare(self, sort: Sort, depth: int) -> str:
        rng = self.rng
        left, right = self.term(sort, depth), self.term(sort, depth)
        if sort.kind == "bitvec":
            operator = rng.choice(WORD_COMPARISONS if self.large else UNSIGNED_COMPARISONS)
            return f"({operator} {left} {right})"
        roll = rng.random()
        if self.large and roll < 0.05 and INT in self.sorts:
            return f"((_ divisible {rng.randint(2, 4)}) {left})" if sort is INT else (
                f"(is_int {left})")
        if roll < 0.3 or left == right:
            right = literal(rng, sort, self.large)
        if roll > 0.93:
            right += " " + self.term(sort, depth - 1)
        return f"({rng.choice(['<', '<=', '>', '>='])} {left} {right})"

"""Nothing may recurse on the depth of the input, or be quadratic in it."""

from tests.clients.command import output, run

MILLION = 1_000_000
DEEP = 200_000  # frames of 48 bytes would overflow the usual stack


def nest(opening, core, closing, depth):
    return opening * depth + core + closing * depth


def test_a_term_a_million_deep_is_solved():
    term = nest("(not ", "p", ")", MILLION + 1)
    script = f"(declare-const p Bool) (assert {term}) (check-sat) (get-value (p))"
    assert output(script) == "sat\n((p false))\n"


def test_lets_and_annotations():
    lets = nest("(let ((p (not p))) (! ", "p", " :weight 1))", DEEP + 1)
    values = nest("(let ((x ", "q", ")) x)", DEEP)
    script = f"""(declare-const p Bool) (declare-const q Bool) (assert {lets}) (assert {values})
        (check-sat) (get-value (p q))"""
    assert output(script) == "sat\n((p false)\n (q true))\n"


def test_matches_and_quantifiers():
    matches = nest("(match u ((unit ", "true", ")))", DEEP)
    quantifiers = nest("(forall ((x Bool)) ", "x", ")", DEEP)
    script = f"""(declare-datatype Unit ((unit))) (declare-const u Unit)
        (define-const a Bool {matches}) (define-const b Bool {quantifiers}) (echo "read")"""
    assert output(script) == '"read"\n'


def test_a_deep_value_is_printed():
    value = nest("(succ ", "zero", ")", DEEP)
    script = f"""(declare-datatype Nat ((zero) (succ (pred Nat)))) (define-const n Nat {value})
        (check-sat) (get-value (n))"""
    assert output(script) == f"sat\n((n {value}))\n"


def test_s_expressions_and_errors():
    assert output(f"(set-info :source {nest('(', '', ')', MILLION)})") == ""
    printed = run(f"(assert {nest('(not ', '1', ')', DEEP)}) (check-sat)").stdout
    error = f"<stdin>:1:{9 + 5 * DEEP}: argument 1 of not: expected Bool, found Int"
    assert printed == f'(error "{error}")\nunknown\n'


def test_sorts_have_a_limit():
    def declare(depth):
        return f"(declare-const a {nest('(Array Bool ', 'Bool', ')', depth - 1)})"

    records = "".join(f"(declare-datatype R{i + 1} ((r{i} (f{i} R{i}))))" for i in range(1000))
    singletons = nest("(set.singleton ", "true", ")", DEEP)
    assert output(declare(1000) + "(assert (= a a)) (check-sat)") == "sat\n"
    for script in (declare(1001), declare(DEEP), "(declare-sort R0 0)" + records,
                   f"(assert (= {singletons} {singletons}))"):
        done = run(script)
        assert done.returncode == 1 and done.stdout.count("the limit of 1000") == 1


def test_aliases_that_double_hit_the_limit():
    aliases = "".join(f"(define-sort S{i + 1} (X) (Array (S{i} (Set X)) (S{i} (Bag X))))"
                      for i in range(60))
    done = run("(define-sort S0 (X) (Set X))" + aliases, "--max-expansion=10000")
    assert "--max-expansion" in done.stdout.splitlines()[0]


def test_shared_calls_stay_under_the_limit():
    calls = "".join(
        f"(define-fun f{i + 1} ((x Bool) (y Bool)) Bool (or (f{i} y x) (not (f{i} x x))))"
        for i in range(100)
    )
    script = f"(define-fun f0 ((x Bool) (y Bool)) Bool x) {calls} (declare-const p Bool)"
    assert output(script + "(assert (f100 p p)) (check-sat)") == "sat\n"

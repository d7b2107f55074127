"""A printed model, put in the place of the declarations, makes the assertions true."""

import pytest

from tests.clients.command import output

SORTS = """(declare-sort |a sort| 0) (declare-sort Box 1) (define-sort S () |a sort|)
(declare-datatypes ((List 1)) ((par (X) ((nil) (cons (head X) (tail (List X)))))))
(declare-datatype Tree ((leaf) (node (mark S) (children (List Tree)))))
(declare-datatype Either (par (X Y) ((left (l X)) (right (r Y)))))
(declare-datatype Tank ((empty) (full))) (declare-datatype Glass ((empty) (half)))
"""
PROBLEMS = {
    "functions": (
        """(declare-fun f (S Bool) S) (declare-const |x!0| S) (declare-const |par| S)
        (declare-fun wrap (S) (Box S))""",
        """(distinct x!0 |par| (f x!0 true) (f x!0 false)) (= (f |par| true) x!0)
        (distinct (wrap x!0) (wrap |par|))""",
    ),
    "arrays": (
        """(declare-const a (Array S (Array Tank S))) (declare-const b (Array S (Array Tank S)))
        (declare-const i S) (declare-const by (Array (Array Bool S) Glass))""",
        """(distinct a b) (= (select a i) (select b i))
        (distinct (select (select a i) full) i)
        (= half (select by ((as const (Array Bool S)) i)))""",
    ),
    "datatypes": (
        """(declare-const t Tree) (declare-const e (Either Tank Glass))
        (declare-const d (Either Tank Glass))""",
        """(is-node t) (is-cons (children t)) (is-node (head (children t)))
        (distinct (mark t) (mark (head (children t))))
        (is-left e) (is-empty (l e)) (is-right d) (is-empty (r d))""",
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_model_reads_back(name):
    declarations, facts = PROBLEMS[name]
    answer, model = output(
        f"{SORTS} {declarations} (assert (and {facts})) (check-sat) (get-model)"
    ).split("\n", 1)
    assert answer == "sat"
    definitions = model.strip()[1:-1]
    checks = f"(check-sat-assuming ({facts})) (check-sat-assuming ((not (and {facts}))))"
    assert output(SORTS + definitions + checks) == "sat\nunsat\n"


@pytest.mark.parametrize(
    "declaration",
    [
        """(declare-datatype D ((- (a Int)) (/ (b Real) (c Real)) (bag (d Int) (e Int))
            (store (f (Array Int Int)) (g Int) (h Int)) (set.singleton (i Int)) (const (j Int))
            (set.union (k (Set Int)) (l (Set Int)))))""",
        """(declare-datatype D (par (T) ((- (a T)) (/ (b T) (c T)) (bag (d T) (e T))
            (set.singleton (i T)) (bag.union_disjoint (k T) (l T)))))""",
        "(declare-fun - (Real) Bool) (declare-fun store ((Array Int Int) Int Int) Bool)",
    ],
)
def test_values_read_back_beside_declarations_named_like_their_operators(declaration):
    values = [
        ("Int", "(- 3)"),
        ("Real", "(- (/ 1.0 3.0))"),
        ("(Array Int Int)", "(store ((as const (Array Int Int)) 0) 1 (- 2))"),
        ("(Set Int)", "(set.union (set.singleton 1) (set.singleton 2))"),
        ("(Bag Int)", "(bag.union_disjoint (bag 1 2) (bag 3 4))"),
    ]
    for sort, term in values:
        prelude = f"(define-const v {sort} {term}) {declaration}"
        printed = output(f"{prelude} (check-sat) (get-value (v))")
        value = printed.removeprefix("sat\n((v ").removesuffix("))\n")
        assert output(f"{prelude} (assert (distinct v {value})) (check-sat)") == "unsat\n"


def test_an_operator_stays_bare_beside_a_declaration_that_does_not_fit():
    script = "(declare-fun - (Bool) Bool) (declare-const / Int) (check-sat) (get-value (-0.5))"
    assert output(script) == "sat\n((-0.5 (- (/ 1.0 2.0))))\n"


def test_a_shared_value_reads_back():
    prelude = """(declare-datatype T ((leaf) (node (a T) (b T))))
        (define-fun twice ((t T)) T (node t t))"""
    term = "(twice " * 60 + "leaf" + ")" * 60
    printed = output(f"{prelude} (define-const v T {term}) (check-sat) (get-value (v))")
    value = printed.removeprefix("sat\n((v ").removesuffix("))\n")
    assert len(value) < 4000
    assert output(f"{prelude} (assert (distinct {value} {term})) (check-sat)") == "unsat\n"

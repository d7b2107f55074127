"""Scripts whose loops are long, for each phase and theory."""

from bench.limits import families
from bench.limits.families import constants, names

N = 20000
DECLARED = "(declare-sort U 0)(declare-fun f (U) U)(declare-fun p (U) Bool)"
LIST = "(declare-datatype L ((nil) (cons (head Int) (tail L))))"
LENGTH = ("(define-fun-rec len ((l L)) Int "
          "(match l ((nil 0) ((cons h t) (+ 1 (len t))))))")


def each(pattern, count):
    return "".join(pattern.format(i=i, j=i + 1, k=(7 * i + 3) % count) for i in range(count))


def nest(opening, core, count):
    return each(opening, count) + core + ")" * count


def pigeons(count):
    holes = range(count - 1)
    somewhere = "".join(f"(assert (or {' '.join(f'x{p * count + h}' for h in holes)}))"
                        for p in range(count))
    alone = "".join(f"(assert (not (and x{p * count + h} x{q * count + h})))"
                    for h in holes for p in range(count) for q in range(p))
    return f"(set-option :sat-matching false){constants(count * count, 'Bool')}{somewhere}{alone}"


def checked(problem, *queries):
    return f"(set-option :produce-unsat-cores true){problem}(check-sat){''.join(queries)}"


MODEL = "(get-model)"

READING = {
    "commands": constants(2 * N) + each("(push 1)(assert (> x{i} 0))(pop 1)", N),
    "long tokens": f'(declare-const |{"x" * 50 * N}| Int);{"c" * 50 * N}\n(echo "{"s" * 50 * N}")'
                   f'{" " * 50 * N}(assert (= #x{"f" * N} #b{"1" * 4 * N}))',
    "attributes": f"(set-info :source {nest('(a ', 'b', 10 * N)})",
    "wide term": f"{constants(N)}(assert (< {names(N)}))(assert (distinct {names(N)}))",
    "lets": f"(declare-const x0 Int)(assert {nest('(let ((x{j} (+ x{i} 1))) ', 'true', N)})",
    "parameters": f"(define-fun g ({each('(x{i} Int)', N)}) Int (+ {names(N)}))"
                  f"(assert (forall ({each('(x{i} Int)', N)}) (> (g {names(N)}) 0)))",
    "constructors": f"(declare-datatype E ({each('(c{i} (s{i} Int))', N // 2)}))(declare-const e E)"
                    f"(assert (match e ({each('((c{i} v) (> v {i}))', N // 2)})))",
    "function macros": families.wide_expansion(40),
    "sort macros": "(declare-sort P 1)(declare-sort Q 1)(define-sort S0 (X) (Array X X))"
                   + each("(define-sort S{j} (X) (Array (S{i} (P X)) (S{i} (Q X))))", 30),
}

PREPROCESSING = {
    "definitions": checked(constants(N + 1) + each("(assert (= x{j} (+ x{i} 1)))", N), MODEL),
    "unfolding": checked(families.function_macros(14, "(+ (F (* 2 x)) (F (+ x 1)))")
                         + "(declare-const y Int)(assert (> (f14 y) 2))"),
    "long sum": checked(f"{constants(N)}(assert (> (+ {names(N)}) 7))", MODEL),
    "long clause": checked(f"{constants(N, 'Bool')}(assert (or {names(N)}))", MODEL),
    "ite chain": checked(f"{constants(N // 2, 'Bool')}(declare-const y Int)"
                         f"(assert (< y {nest('(ite x{i} {i} ', '0', N // 2)}))"),
    "record equalities": checked(
        families.record_sorts(10, "(z (n Int))") + constants(3, "T10")
        + constants(300, "Bool", "b") + f"(assert (= x0 {nest('(ite b{i} x1 ', 'x2', 300)}))"),
    "long definition": checked(
        f"(define-fun g ((x Int)) Bool {nest('(or (> x {i}) ', 'false', N // 8)})"
        + constants(200) + f"(assert (and {each('(g x{i})', 200)}))"),
    "records": checked(families.record_sorts(13, "(z (n Int))") + constants(2, "T13")
                       + "(assert (distinct x0 x1))", MODEL),
}

SEARCH = {
    "pigeons": checked(pigeons(12)),
    "clauses": checked(constants(N + 1, "Bool") + each("(assert (xor x{i} x{j} x{k}))", N)),
    "congruence": checked(f"{DECLARED}{constants(2, 'U')}(assert (or (p x0) (= x0 x1)))"
                          f"(assert (not (p x0)))(assert (distinct {nest('(f ', 'x0', N // 2)} "
                          f"{nest('(f ', 'x1', N // 2)}))"),
    "distinct": checked(f"{DECLARED}{constants(N, 'U')}(assert (distinct {names(N)}))", MODEL),
    "distinct integers": checked(f"{constants(N // 4)}(assert (distinct {names(N // 4)}))"),
    "differences": checked(constants(N // 2 + 1) + each("(assert (< x{i} x{j}))", N // 2)),
    "dense differences": checked(constants(601) + each(
        "(assert (or (< (+ x{i} 3) x{k}) (< (+ x{k} 2) x{j})))(assert (< x{i} x{j}))", 600)),
    "simplex": checked(constants(1001, "Real") + each(
        "(assert (< 1 (+ (* 2 x{i}) (* 3 x{j}) (* 5 x{k})) 2))", 1000)),
    "integers": checked(constants(201) + each(
        "(assert (= (+ (* 6 x{i}) (* 10 x{j}) (* 15 x{k})) {i}))", 200)),
    "multiplier": checked(constants(3, "(_ BitVec 256)") + "(assert (bvugt x0 x1))"
                          "(assert (= (bvmul x0 x0) (bvudiv x2 x1)))(assert (bvugt x1 x2))"),
    "wide word": checked(constants(2, f"(_ BitVec {2 * N})")
                         + "(assert (bvult (bvadd x0 x1) (bvxor x0 x1)))", MODEL),
    "stores": checked(f"{constants(N // 4)}{constants(2, '(Array Int Int)', 'a')}(assert (= a1 "
                      f"{'(store ' * (N // 4)}a0{each(' x{i} {i})', N // 4)}))"
                      "(declare-const y Int)(assert (distinct (select a0 y) (select a1 y)))",
                      MODEL),
    "sets": families.set_is_a_subset(N // 4) + MODEL,
    "bags": checked(constants(N // 10 + 1, "(Bag Int)") + each(
        "(assert (bag.subbag (bag.union_disjoint x{i} (bag {i} 1)) x{j}))", N // 10)),
    "lists": checked(LIST + constants(N // 4 + 1, "L") + each(
        "(assert (and ((_ is cons) x{i}) (= (tail x{i}) x{j})))", N // 4)),
    "orders": checked(DECLARED + constants(N // 4 + 1, "U") + each(
        "(assert (and ((_ partial-order 0) x{i} x{j}) (distinct x{i} x{j})))", N // 4)),
    "finite sorts": checked(DECLARED + constants(N // 8 + 1, "U") + "(assert (_ fmf.card U 3))"
                            + each("(assert (distinct x{i} x{j}))(assert (= (f x{i}) x{k}))",
                                   N // 8)),
    "instances": checked(DECLARED + constants(N // 8, "U") + each("(assert (p x{i}))", N // 8)
                         + "(assert (forall ((u U) (v U)) (=> (p u) (distinct (f u) (f (f v))))))"),
    "nested quantifiers": families.nested_quantifiers(N // 4),
    "recursion": checked(f"{LIST}{LENGTH}(declare-const l L)(assert (= (len l) {N // 4}))", MODEL),
    "lattices": checked(DECLARED + constants(401, "U") + each(
        "(assert (distinct x{i} (lattice.join x{j} (lattice.meet x{i} x{k}))))", 400)),
    "series": families.assert_then_check(N // 10),
    "core": checked(constants(N // 4 + 1, "Bool") + f"(assert (and x0 (not x{N // 4})))" + each(
        "(assert (! (=> x{i} x{j}) :named n{i}))", N // 4), "(get-unsat-core)"),
}

MODELS = {
    "function table": checked("(declare-fun g (Int) Int)"
                              + each("(assert (> (g {i}) {k}))", N // 4), MODEL),
    "many values": checked(constants(N), f"(get-value ({names(N)}))", MODEL),
    "recursive calls": checked("(define-fun-rec g ((n Int)) Int (ite (< n 1) 0 (+ 1 (g (- n 1)))))",
                               f"(get-value ((g {N})))"),
    "enumeration": checked("", "(get-value ((forall ((u (_ BitVec 8)) (v (_ BitVec 8))) "
                           "(= (bvmul u v) (bvmul v u)))))"),
    "large set": checked(
        "", f"(get-value ((set.insert {each('{i} ', N // 2)} (set.singleton 0))))"),
    "set operations": checked(
        f"(define-fun s () (Set Int) (set.insert {each('{i} ', 1000)} (set.singleton 0)))",
        f"(get-value ((and {each('(set.subset s (set.insert (- {i}) s))', 100)})))"),
    "wide applications": checked(
        f"(define-fun g ((x Int)) Bool (distinct x {each('{i} ', N // 4)}))",
        f"(get-value ((and {each('(g (- {j}))', 400)})))"),
    "long list": checked(LIST, f"(get-value ({nest('(cons {i} ', 'nil', N)}))"),
    "shared value": families.nested_records(40) + MODEL,
    "shared sort": checked("(define-sort A0 () Bool)"
                           + each("(define-sort A{j} () (Array A{i} A{i}))", 40)
                           + "(declare-const a A40)", MODEL),
    "universe": checked(f"{DECLARED}(declare-const u U)(assert (not (_ fmf.card U {N})))"
                        f"(assert (_ fmf.card U {N + 1}))", MODEL),
    "explanation": checked(f"{constants(N // 8, '(Array Int Bool)')}"
                           f"(assert (distinct {names(N // 8)}))", "(get-info :combination)"),
}

WORKLOADS = READING | PREPROCESSING | SEARCH | MODELS

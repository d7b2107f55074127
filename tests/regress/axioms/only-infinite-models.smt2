; A successor function has no finite model, and that is no refutation.
(declare-sort E 0)
(declare-const zero E)
(declare-fun next (E) E)
(assert (forall ((x E) (y E)) (=> (= (next x) (next y)) (= x y))))
(assert (forall ((x E)) (distinct (next x) zero)))
(check-sat)
(get-info :reason-unknown-detail)

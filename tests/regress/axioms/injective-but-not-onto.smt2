; That takes an infinite sort.
(declare-sort E 0)
(assert (_ fmf.card E 8))
(declare-const a E)
(declare-const b E)
(declare-fun f (E) E)
(assert (forall ((x E) (y E)) (=> (= (f x) (f y)) (= x y))))
(assert (forall ((x E)) (distinct (f x) a)))
(check-sat)

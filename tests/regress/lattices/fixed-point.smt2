; A monotone function on a finite lattice has one.
(declare-sort E 0)
(declare-fun f (E) E)
(assert (_ fmf.card E 5))
(assert (forall ((a E) (b E)) (=> (= (lattice.meet a b) a) (= (lattice.meet (f a) (f b)) (f a)))))
(assert (forall ((a E)) (distinct (f a) a)))
(check-sat)

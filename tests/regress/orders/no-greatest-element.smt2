; A finite linear order has one.
(declare-sort E 0)
(assert (_ fmf.card E 12))
(assert (forall ((x E)) (exists ((y E)) (not ((_ linear-order 0) y x)))))
(check-sat)

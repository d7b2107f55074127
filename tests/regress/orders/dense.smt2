; A finite order of two or more elements is not dense.
(declare-sort E 0)
(declare-const a E)
(declare-const b E)
(assert (distinct a b))
(assert
  (forall ((x E) (y E))
    (=>
      (not ((_ linear-order 0) y x))
      (exists ((z E)) (and (not ((_ linear-order 0) z x)) (not ((_ linear-order 0) y z)))))))
(assert (_ fmf.card E 6))
(check-sat)

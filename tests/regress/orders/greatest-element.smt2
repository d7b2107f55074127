; A large sort with a greatest element.
(declare-sort E 0)
(declare-const a E)
(declare-const b E)
(assert (forall ((x E)) ((_ linear-order 0) x a)))
(assert (not (_ fmf.card E 40)))
(check-sat)

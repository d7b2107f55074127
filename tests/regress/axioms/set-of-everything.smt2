; Sets are finite, so the sort is too.
(declare-sort E 0)
(declare-const s (Set E))
(assert (forall ((x E)) (set.member x s)))
(check-sat)
(assert (not (_ fmf.card E 20)))
(check-sat)

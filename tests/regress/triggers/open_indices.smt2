; flags: --set smt.mbqi=false
; Nothing decides the indices of the disjunct that is not taken, yet its array needs a value.
(declare-const taken Bool)
(declare-const i Bool)
(declare-const j Bool)
(declare-const a (Array Bool Int))
(assert (! taken :lblpos here))
(assert (or (! taken :lblpos there) (< (select a i) (select a j))))
(check-sat)

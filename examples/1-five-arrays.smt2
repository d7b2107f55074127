; There are only four functions from Bool to Bool, so five arrays cannot all differ.
; Nelson-Oppen combination takes every sort to be infinite, and would say sat.
(declare-const a (Array Bool Bool))
(declare-const b (Array Bool Bool))
(declare-const c (Array Bool Bool))
(declare-const d (Array Bool Bool))
(declare-const e (Array Bool Bool))
(assert (distinct a b c d e))
(check-sat) ; unsat
(get-info :combination)

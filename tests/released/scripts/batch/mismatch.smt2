(set-info :status unsat)
(declare-const x Int)
(assert (< 1 x 3))
(check-sat)

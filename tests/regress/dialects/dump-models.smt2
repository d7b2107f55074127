; flags: --dialect z3 -model
(declare-const x Int)
(assert (< 1 x 3))
(check-sat)
(assert (< x 2))
(check-sat)

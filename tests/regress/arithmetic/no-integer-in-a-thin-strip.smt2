(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(declare-const r Real)
; With u = x - z and v = y - z this is Pugh's parallelogram, which holds no integer point. It is
; unbounded along x = y = z, so branching on the variables alone would not end.
(push 1)
(assert (<= 27 (+ (* 11 (- x z)) (* 13 (- y z))) 45))
(assert (<= (- 10) (- (* 7 (- x z)) (* 9 (- y z))) 4))
(check-sat)
(pop 1)
; The sum is even, so it is not strictly between 0 and 2, but it may be 2.
(assert (= r (to_real (+ (* 6 x) (* 10 y)))))
(check-sat-assuming ((< 0.0 r 2.0)))
(check-sat-assuming ((< 0.0 r) (<= r 2.0)))

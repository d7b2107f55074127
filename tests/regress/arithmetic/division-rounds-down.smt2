; The remainder is never negative: -7 = 3 * -3 + 2 = -3 * 3 + 2, and the floor of -3.5 is -4.
(set-option :produce-models true)
(declare-const x Int)
(check-sat-assuming ((< (mod x (- 3)) 0)))
(check-sat-assuming ((distinct x (+ (* (- 3) (div x (- 3))) (mod x 3)))))
(assert (< (- 8) x (- 6)))
(check-sat)
(get-value ((div x 3) (mod x (- 3)) (div x (- 3)) (to_int (/ (to_real x) 2.0))))
; Division by zero may give anything.
(assert (= (div x 0) 5))
(check-sat)

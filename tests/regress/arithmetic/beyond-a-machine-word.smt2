; Only 2^63 lies between 2^63 - 1 and 2^63 + 1, and 2^63 times that is 2^126.
(set-option :produce-models true)
(declare-const x Int)
(assert (< 9223372036854775807 x 9223372036854775809))
(check-sat)
(get-value (x))
(assert (distinct (* (- 9223372036854775808) x) (- 85070591730234615865843651857942052864)))
(check-sat)

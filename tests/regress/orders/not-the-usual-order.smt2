; An order on the integers need not be the usual one.
(declare-const a Int)
(declare-const b Int)
(assert ((_ linear-order 0) a b))
(assert (> a b))
(check-sat)
(assert (forall ((x Int)) ((_ linear-order 0) b x)))
(check-sat)

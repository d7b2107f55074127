; The two arguments become equal only through the values of their fields.
(declare-datatype Cell ((flag (on Bool)) (count (amount Int))))
(declare-const m Int)
(declare-const n Int)
(assert (xor (on (count m)) (on (count n))))
(assert (<= m n))
(check-sat)
(assert (<= n m))
(check-sat)

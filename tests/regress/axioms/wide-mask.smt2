; Only the word of all ones keeps every bit.
(declare-const c (_ BitVec 32))
(assert (forall ((x (_ BitVec 32))) (= (bvand x c) x)))
(check-sat)
(assert (distinct c #xffffffff))
(check-sat)

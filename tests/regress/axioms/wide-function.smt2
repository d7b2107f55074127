; A function has one value at all the points that nothing mentions.
(declare-fun f ((_ BitVec 32)) (_ BitVec 32))
(assert (forall ((x (_ BitVec 32))) (bvugt (f x) #x00000005)))
(check-sat)
(assert (= (f #x00000009) #x00000001))
(check-sat)

; No function from five bits to four is injective.
(declare-fun f ((_ BitVec 5)) (_ BitVec 4))
(assert (forall ((x (_ BitVec 5)) (y (_ BitVec 5))) (=> (= (f x) (f y)) (= x y))))
(check-sat)

; The search never sees the quantifier, but the model must still be checked.
(declare-const s (Set (_ BitVec 24)))
(assert
  (forall ((x (_ BitVec 24)) (y (_ BitVec 24)))
    (=> (set.member x s) (distinct (bvmul x #x000002) (bvadd (bvmul y #x000002) #x000001)))))
(assert (set.member #x000001 s))
(check-sat)

; A memory that a quantifier reads cannot be replaced by a later definition, one read at a time.
(declare-const m (Array (_ BitVec 4) (_ BitVec 4)))
(declare-const n (Array (_ BitVec 4) (_ BitVec 4)))
(declare-const k (_ BitVec 4))
(assert (forall ((i (_ BitVec 4))) (bvule (select m i) #x3)))
(check-sat)
(push 1)
(assert (= m (store n k #x2)))
(check-sat)
; Then m holds 7 at 1.
(assert (and (= (select n #x1) #x7) (distinct k #x1)))
(check-sat)
(pop 1)
; Then m holds 7 at k.
(assert (= m (store n k #x7)))
(check-sat)

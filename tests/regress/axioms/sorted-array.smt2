; A guard confines the indices.
(declare-const a (Array Int Int))
(declare-const n Int)
(assert (forall ((i Int) (j Int)) (=> (<= 0 i j n) (<= (select a i) (select a j)))))
(assert (> n 5))
(check-sat)
(assert (> (select a 1) (select a 4)))
(check-sat)

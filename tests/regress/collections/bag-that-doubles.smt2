; Only the empty bag equals its own disjoint union.
(declare-const b (Bag (Set Bool)))
(assert (= b (bag.union_disjoint b b)))
(check-sat)
(assert (not (= b (as bag.empty (Bag (Set Bool))))))
(check-sat)

; Inclusion is a partial order, and not a linear one.
(declare-const a (Set Bool))
(assert (forall ((x (Set Bool)) (y (Set Bool))) (= ((_ partial-order 0) x y) (set.subset x y))))
(check-sat)
(assert
  (forall ((x (Set Bool)) (y (Set Bool)))
    (or ((_ partial-order 0) x y) ((_ partial-order 0) y x))))
(check-sat)

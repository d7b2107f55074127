; flags: --rlimit 10000000
; Each instance makes three more, which must not starve the costly one that the proof needs.
(declare-sort U 0)
(declare-fun left (U) U)
(declare-fun middle (U) U)
(declare-fun right (U) U)
(declare-fun g (U) Int)
(declare-fun p (U) Bool)
(declare-const a U)
(assert (forall ((x U)) (! (and (p (left x)) (p (middle x)) (p (right x))) :pattern ((p x)))))
(assert (forall ((x U)) (! (> (g x) 0) :pattern ((g x)) :weight 6)))
(assert (p a))
(assert (< (g a) (- 5)))
(check-sat)

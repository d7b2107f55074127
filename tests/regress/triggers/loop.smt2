; flags: --rlimit 100000 --set smt.mbqi=false
; A matching loop ends by itself, and what it feeds nothing still gets its instances.
(declare-sort U 0)
(declare-fun f (U) U)
(declare-fun g (U) U)
(declare-fun p (U) Bool)
(declare-fun q (U) Bool)
(declare-const a U)
(assert (forall ((x U)) (! (=> (p x) (p (f x))) :pattern ((p x)))))
(assert (forall ((x U)) (! (q (g x)) :pattern ((g x)) :weight 15)))
(assert (p a))
(check-sat)
(get-info :reason-unknown)
(check-sat-assuming ((not (q (g a)))))

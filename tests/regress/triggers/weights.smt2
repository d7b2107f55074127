; flags: --set smt.mbqi=false
; An instance that costs more than the lazy threshold is never made.
(declare-fun f (Int) Int)
(declare-fun g (Int) Int)
(declare-fun h (Int) Int)
(assert (forall ((x Int)) (! (> (f x) (h x)) :pattern ((f x)) :weight 20)))
(assert (forall ((x Int)) (! (> (g x) (h x)) :pattern ((g x)) :weight 21)))
(check-sat-assuming ((< (f 1) (h 1))))
(check-sat-assuming ((< (g 1) (h 1))))
(set-option :smt.qi.lazy_threshold 21.0)
(check-sat-assuming ((< (g 1) (h 1))))

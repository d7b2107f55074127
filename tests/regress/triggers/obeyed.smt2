; flags: --set smt.mbqi=false
; The axiom is false, and harmless until something mentions its trigger.
(declare-fun f (Int) Int)
(declare-fun key (Int) Bool)
(assert (forall ((x Int)) (! (> (f x) (+ (f x) (* x x))) :pattern ((key x)))))
(assert (= (f 3) 4))
(check-sat)
(check-sat-assuming ((key 3)))

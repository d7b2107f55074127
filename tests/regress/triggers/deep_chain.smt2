; flags: --set smt.mbqi=false
; Eighteen instances, each on the last, are beyond the eager cost and within the lazy one.
(declare-fun sum (Int) Int)
(assert (= (sum 0) 0))
(assert (forall ((n Int)) (! (=> (> n 0) (= (sum n) (+ n (sum (- n 1))))) :pattern ((sum n)))))
(check-sat-assuming ((not (= (sum 18) 171))))
(check-sat-assuming ((not (= (sum 300) 45150))))
(set-option :smt.mbqi true)
(check-sat-assuming ((not (= (sum 300) 45150))))

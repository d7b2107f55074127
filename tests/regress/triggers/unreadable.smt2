; An attribute that cannot be read is skipped, and takes nothing with it.
(declare-fun f (Int) Int)
(assert (forall ((x Int))
  (! (> (f x) 0)
     :pattern ((missing x)) :pattern ((f x x)) :pattern ((f true)) :pattern () :pattern x
     :pattern ((let ((y x)) (f (missing y)))) :pattern ((forall ((y Int)) (missing y)))
     :no-pattern (f) :weight heavy :weight 1.5 :weight 99999999999999 :qid 7 :pattern)))
(assert (! (forall ((x Int)) (< (f x) 10)) :pattern ((f y))))
(check-sat-assuming ((< (f 1) 0)))
(check-sat-assuming ((> (f 1) 10)))
(assert (> y 0))

; A quantifier meets a copy of itself.
(declare-fun R (Bool Bool) Bool)
(define-fun h ((p Bool)) Bool (forall ((x Bool)) (R x p)))
(assert (forall ((y Bool)) (h (h y))))
(check-sat)
(assert (not (R true true)))
(check-sat)

; Induction along the calls shows that the result is positive.
(define-fun-rec f ((n Int)) Int (ite (< n 2) 1 (+ (f (- n 1)) (f (- n 2)))))
(declare-const n Int)
(assert (< (f n) 1))
(check-sat)

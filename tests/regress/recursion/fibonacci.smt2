; The tenth Fibonacci number is the first to be 55.
(define-fun-rec f ((n Int)) Int (ite (< n 2) n (+ (f (- n 1)) (f (- n 2)))))
(declare-const n Int)
(assert (= (f n) 55))
(check-sat)
(assert (< n 10))
(check-sat)

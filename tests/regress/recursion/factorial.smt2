; Recursion on an integer, forwards and backwards.
(define-fun-rec f ((n Int)) Int (ite (<= n 0) 1 (* n (f (- n 1)))))
(declare-const n Int)
(push 1)
(assert (= (f 10) 3628800))
(check-sat)
(pop 1)
(assert (= (f n) 120))
(check-sat)

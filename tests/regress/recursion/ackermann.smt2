; A lexicographic order shows termination.
(define-fun-rec A ((m Int) (n Int)) Int
  (ite (<= m 0) (+ n 1) (ite (<= n 0) (A (- m 1) 1) (A (- m 1) (A m (- n 1))))))
(assert (= (A 2 3) 9))
(check-sat)

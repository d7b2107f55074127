; A call that ends refutes a wrong value, though the function is not known to terminate.
(define-fun-rec steps ((n Int)) Int
  (ite (<= n 1) 0 (+ 1 (ite (= (mod n 2) 0) (steps (div n 2)) (steps (+ (* 3 n) 1))))))
(assert (= (steps 6) 7))
(check-sat)

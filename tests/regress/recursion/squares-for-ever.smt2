; Each unfolding doubles the length of the argument.
(define-fun-rec f ((x Int)) Int (+ 1 (f (* x x))))
(assert (= (f 2) 1))
(check-sat)
(get-info :reason-unknown-detail)

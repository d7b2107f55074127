; A definition asserts its equation even if nothing calls it, until it is popped.
(declare-const c Bool)
(assert c)
(push 1)
(define-fun-rec f ((x Int)) Int (ite c (+ 1 (f x)) 0))
(check-sat)
(get-info :reason-unknown-detail)
(pop 1)
(check-sat)

; Cells that an endless call builds must not pay for further calls.
(define-sort E () Int)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec f ((x L)) Int (+ 1 (f (cons 0 x))))
(declare-const x L)
(assert (= (f x) 1))
(check-sat)
(get-info :reason-unknown-detail)

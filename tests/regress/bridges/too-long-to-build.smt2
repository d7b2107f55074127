; There is a model, but no memory could hold it.
(define-sort E () Int)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec len ((x L)) Int (ite ((_ is nil) x) 0 (+ 1 (len (tl x)))))
(declare-const x L)
(assert (> (len x) 1000000000000))
(check-sat)
(get-info :reason-unknown-detail)

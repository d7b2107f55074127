; There are two Boolean lists of one cell, here under a quantifier.
(define-sort E () Bool)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec len ((x L)) Int (ite ((_ is nil) x) 0 (+ 1 (len (tl x)))))
(declare-const m (Array Int L))
(assert (distinct (select m 0) (select m 1) (select m 2)))
(assert (forall ((i Int)) (=> (<= 0 i 2) (= (len (select m i)) 1))))
(check-sat)

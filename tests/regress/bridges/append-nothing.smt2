; The empty list is neutral.
(declare-sort E 0)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec app ((x L) (y L)) L (match x ((nil y) ((cons h t) (cons h (app t y))))))
(declare-const x L)
(declare-const y L)
(declare-const z L)
(assert (distinct (app x nil) x))
(check-sat)

; These follow from the length, but what the base case says differs from one y to the next.
(declare-datatype List ((nil) (cons (head Int) (tail List))))
(declare-sort S 0)
(declare-fun likes (S Int) Bool)
(define-fun popular ((y Int)) Bool (forall ((s S)) (likes s y)))
(define-fun-rec flips ((x List) (y Int)) Bool (ite (= x nil) (popular y) (not (flips (tail x) y))))
(define-fun-rec score ((x List) (y Int)) Int
  (ite (= x nil) (ite (popular y) 0 100) (+ 1 (score (tail x) y))))
(declare-const x List)
(check-sat-assuming ((flips x 0) (not (flips x 1))))
(check-sat-assuming ((distinct (score x 0) (score x 1))))
(check-sat-assuming ((= x (cons 5 nil)) (popular 0) (flips x 0)))

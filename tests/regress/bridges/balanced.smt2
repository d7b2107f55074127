; A balanced tree of height four has at least seven nodes.
(declare-sort E 0)
(declare-datatype T ((leaf) (node (left T) (item E) (right T))))
(define-fun-rec size ((t T)) Int (match t ((leaf 0) ((node l e r) (+ 1 (size l) (size r))))))
(define-fun max ((m Int) (n Int)) Int (ite (< m n) n m))
(define-fun-rec height ((t T)) Int
  (match t ((leaf 0) ((node l e r) (+ 1 (max (height l) (height r)))))))
(declare-const s T)
(declare-const t T)
(declare-const u T)
(define-fun-rec bal ((t T)) Bool
  (or
    (= t leaf)
    (and (<= (abs (- (height (left t)) (height (right t)))) 1) (bal (left t)) (bal (right t)))))
(assert (bal t))
(assert (= (height t) 4))
(check-sat)
(assert (< (size t) 7))
(check-sat)

; A predicate and a length together.
(define-sort E () Int)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec len ((x L)) Int (ite ((_ is nil) x) 0 (+ 1 (len (tl x)))))
(declare-const x L)
(declare-const y L)
(declare-const z L)
(define-fun-rec srt ((x L)) Bool
  (or (= x nil) (= (tl x) nil) (and (< (hd x) (hd (tl x))) (srt (tl x)))))
(assert (srt x))
(assert (= (len x) 10))
(check-sat)
(assert (> (hd x) (hd (tl (tl x)))))
(check-sat)

; Each instance has the next cell split, which must not go on for ever.
(define-sort E () Bool)
(declare-datatype L ((nil) (cons (hd E) (tl L))))
(define-fun-rec len ((x L)) Int (ite ((_ is nil) x) 0 (+ 1 (len (tl x)))))
(declare-const x L)
(declare-const y L)
(declare-const z L)
(declare-const a E)
(declare-const b E)
(assert (and (<= (len x) 3) (<= (len y) 3) (<= (len z) 3)))
(define-fun-rec count ((v L) (p E)) Int
  (match v ((nil 0) ((cons h t) (+ (ite (= h p) 1 0) (count t p))))))
(define-fun-rec runs ((v L)) Int
  (match v ((nil 0) ((cons h t) (ite (= t nil) 1 (+ (ite (= h (hd t)) 0 1) (runs t)))))))
(define-fun-rec drop ((v L) (p E)) L
  (match v ((nil nil) ((cons h t) (ite (= h p) (drop t p) (cons h (drop t p)))))))
(assert (= (runs x) (count (drop z b) a)))
(check-sat)
(assert (> (runs (drop x a)) (count (drop y a) a)))
(check-sat)

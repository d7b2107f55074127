; The call that decides the value appears only in an instance of the quantifier.
(declare-datatype Pile ((none) (stone (rest Pile))))
(define-fun-rec flips ((pile Pile) (last Bool)) Bool
  (ite (= pile none) last (exists ((other Bool)) (and (distinct other last) (flips (rest pile) other)))))
(declare-const pile Pile)
(assert (flips pile false))
(check-sat)
(assert (= pile (stone (stone none))))
(check-sat)

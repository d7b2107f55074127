; By the standard, a quotient by zero is all ones, or 1 for a negative signed dividend, and each
; remainder is the dividend. The divisor is not a literal, and wide enough to be abstracted.
(declare-const a (_ BitVec 128))
(declare-const b (_ BitVec 128))
(define-fun zero () (_ BitVec 128) (_ bv0 128))
(check-sat-assuming ((bvule b zero) (distinct (bvudiv a b) (bvnot zero))))
(check-sat-assuming ((bvule b zero) (distinct (bvurem a b) a)))
(check-sat-assuming ((bvule b zero) (distinct (bvsdiv a b) (ite (bvslt a zero) (_ bv1 128) (bvnot zero)))))
(check-sat-assuming ((bvule b zero) (distinct (bvsrem a b) a)))
(check-sat-assuming ((bvule b zero) (distinct (bvsmod a b) a)))

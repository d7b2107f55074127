; flags: --max-conflicts 200
; Every list has measure zero when the weight is. What was proved for other weights stays behind.
(declare-const weight Int)
(declare-datatype Nat ((zero) (next (previous Nat))))
(define-fun-rec mass ((n Nat)) Int (ite (= n zero) 0 (+ weight (mass (previous n)))))
(declare-const x Nat)
(declare-const y Nat)
(assert (and (distinct x y) (= (mass x) (mass y)) (<= 0 weight 2)))
(check-sat)
(check-sat-assuming ((> weight 0)))
(check-sat)
(get-value (weight))

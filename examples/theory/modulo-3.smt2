; example-modular 3 < modulo-3.smt2
(declare-const x Mod)
(declare-const s (Set Mod))
(declare-const t (Set Mod))
(declare-const a (Array Mod Mod))

; Two sets that agree on x, x + 1 and x - 1 are equal: there is no fourth element.
(define-fun agree ((e Mod)) Bool (= (set.member e s) (set.member e t)))
(assert (and (agree x) (agree (mod.add x mod.one)) (agree (mod.add x (mod.neg mod.one)))))
(check-sat-assuming ((distinct s t)))

; A cell that holds its own index's double, and is one.
(assert (= (select a x) (mod.add x x) mod.one))
(check-sat)
(get-value (x (mod.mul x x)))
(get-info :combination)

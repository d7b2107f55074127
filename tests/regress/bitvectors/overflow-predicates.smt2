; Each predicate is compared with its definition: the exact result, computed in twice the width,
; is not the extension of the wrapped one. No operands tell the two apart.
(declare-const a (_ BitVec 4))
(declare-const b (_ BitVec 4))
(define-fun u ((x (_ BitVec 4))) (_ BitVec 8) ((_ zero_extend 4) x))
(define-fun s ((x (_ BitVec 4))) (_ BitVec 8) ((_ sign_extend 4) x))
(check-sat-assuming ((= (bvuaddo a b) (= (bvadd (u a) (u b)) (u (bvadd a b))))))
(check-sat-assuming ((= (bvusubo a b) (= (bvsub (u a) (u b)) (u (bvsub a b))))))
(check-sat-assuming ((= (bvumulo a b) (= (bvmul (u a) (u b)) (u (bvmul a b))))))
(check-sat-assuming ((= (bvsaddo a b) (= (bvadd (s a) (s b)) (s (bvadd a b))))))
(check-sat-assuming ((= (bvssubo a b) (= (bvsub (s a) (s b)) (s (bvsub a b))))))
(check-sat-assuming ((= (bvsmulo a b) (= (bvmul (s a) (s b)) (s (bvmul a b))))))
(check-sat-assuming ((= (bvsdivo a b) (= (bvsdiv (s a) (s b)) (s (bvsdiv a b))))))
(check-sat-assuming ((= (bvnego a) (= (bvneg (s a)) (s (bvneg a))))))

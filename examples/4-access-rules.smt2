; Which rules contradict each other? Named assertions give an unsatisfiable core.
(set-option :produce-unsat-cores true)
(declare-sort User 0)
(declare-datatype Role ((guest) (editor) (admin)))
(declare-const roles (Array User Role))
(declare-const author User)
(declare-const reviewer User)
(define-fun may-write ((table (Array User Role)) (user User)) Bool
  (distinct (select table user) guest))

(assert (! (may-write roles author) :named author-writes))
(assert (! (= (select roles reviewer) admin) :named reviewer-is-admin))
(assert (! (distinct author reviewer) :named four-eyes))
(check-sat) ; sat

; Could demoting the reviewer lock the author out?
(assert (! (not (may-write (store roles reviewer guest) author)) :named author-locked-out))
(check-sat) ; unsat
(get-unsat-core)

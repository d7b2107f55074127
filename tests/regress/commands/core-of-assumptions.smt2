; Without named assertions, the core lists assumptions, as scripts for Z3 expect.
(declare-const p Bool)
(declare-const q Bool)
(assert (not (and p q)))
(check-sat p q)
(get-unsat-core)

; They change nothing.
(declare-sort E 0)
(declare-fun P (E) Bool)
(assert (forall ((x E)) (! (P x) :pattern ((P x)) :qid foo :weight 3)))
(declare-const a E)
(declare-const b E)
(check-sat)
(assert (not (P a)))
(check-sat)

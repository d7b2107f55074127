; Writing back what was read changes nothing, so both arrays name one cell of the outer array.
(declare-const outer (Array (Array Bool Bool) Int))
(declare-const a (Array Bool Bool))
(declare-const b (Array Bool Bool))
(assert (< (select outer a) (select outer b)))
(assert (= (select a true) (select b true)))
(check-sat)
(assert (= (select a false) (select b false)))
(check-sat)

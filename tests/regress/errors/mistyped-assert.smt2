; What was meant as an assertion is missed like one.
(push) (asert false) (check-sat) (pop)
(push) (assret false) (check-sat) (pop)
(push) (ASSERT false) (check-sat) (pop)
(push) (aassertt false) (check-sat) (pop)
(push) (assertion-of false) (check-sat) (pop)
; Other unknown commands leave the answer alone.
(lables) (get-modle) (rset) (check-sat)

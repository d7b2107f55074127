(check-sat)
(assert size)

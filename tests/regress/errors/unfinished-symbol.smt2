(declare-const |never closed Bool)
(check-sat)

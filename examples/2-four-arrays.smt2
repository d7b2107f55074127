; Four different arrays from Bool to Bool just fit: the model has each function once.
(declare-const a (Array Bool Bool))
(declare-const b (Array Bool Bool))
(declare-const c (Array Bool Bool))
(declare-const d (Array Bool Bool))
(assert (distinct a b c d))
(check-sat) ; sat
(get-model)
(get-info :combination)

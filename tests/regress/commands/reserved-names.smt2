; A reserved word needs its bars in a model, and a part of one does not.
(declare-const |check-sat| Bool)
(declare-const |set-option| Bool)
(declare-const |!| Bool)
(declare-const check Bool)
(declare-const sat Bool)
(assert (and |check-sat| |set-option| |!| check sat))
(check-sat)
(get-model)

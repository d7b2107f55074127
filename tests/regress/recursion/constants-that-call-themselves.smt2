; Recursive definitions without parameters.
(define-fun-rec k () Int 5)
(assert (> k 0))
(check-sat)
(define-fun-rec liar () Bool (not liar))
(assert liar)
(check-sat)
(assert (> k 5))
(check-sat)

; 3 squared 40 times has half a trillion digits. The check gives up, and the session goes on.
(declare-const x Int)
(define-fun twice ((a Int)) Int (let ((b (* a a))) (* b b)))
(define-fun eightfold ((a Int)) Int (twice (twice (twice (twice a)))))
(push 1)
(assert (< (eightfold (eightfold (eightfold (eightfold (eightfold 3))))) x))
(check-sat)
(get-info :reason-unknown)
(pop 1)
; 3^4 = 81
(assert (< 80 x (twice 3)))
(check-sat)

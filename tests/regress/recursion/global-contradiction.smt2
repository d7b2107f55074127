; A global definition outlives its level.
(set-option :global-declarations true)
(push 1)
(define-fun-rec f ((x Int)) Int (+ 1 (f x)))
(pop 1)
(check-sat)
(get-info :reason-unknown-detail)

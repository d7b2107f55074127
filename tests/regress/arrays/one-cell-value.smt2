; With one value for its cells there is one array, however large the index sort.
(declare-datatype Unit ((unit)))
(declare-fun f ((Array Int Unit)) Bool)
(declare-const a (Array Int Unit))
(declare-const b (Array Int Unit))
(assert (xor (f a) (f b)))
(check-sat)

; Names from other solvers and languages get a hint, and stay free for the script's own use.
(declare-const s (Set int))
(declare-const s (Set Int))
(assert (member 1 s))
(assert (!= s s))
(reset)
(declare-fun member (Int) Bool)
(assert (member 1))
(check-sat)

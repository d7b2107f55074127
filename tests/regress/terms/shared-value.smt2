; The plain text of this value has 2^12 leaves.
(declare-datatype Tree ((leaf) (node (left Tree) (right Tree))))
(declare-const _let_2 Bool)
(define-fun twice ((t Tree)) Tree (node t t))
(define-fun thrice ((t Tree)) Tree (twice (twice (twice t))))
(check-sat)
(get-value ((thrice leaf) (thrice (thrice (thrice (thrice leaf))))))

(check-sat)
(get-value ((and) (or) (and true) (xor true true true) (=> false false false) (implies true false)
  (iff false false) (= true true false) (distinct true false) (distinct true false true)
  (ite false false true) (|not| |true|) (as true Bool)))
; The bindings of one let are parallel, and end with it.
(get-value ((let ((x true) (y false)) (let ((x y) (y x)) (and y (not x))))
  (let ((x true)) (and (let ((x false)) (not x)) x))
  (let ((and false)) (and (not and) true))))

; Lists over a finite sort, checked step by step with push and pop.
(declare-datatype Colour ((red) (green)))
(declare-datatype Stack (par (T) ((empty) (put (top T) (rest (Stack T))))))
(declare-const x (Stack Colour))
(declare-const y (Stack Colour))
(declare-const z (Stack Colour))
(assert (and ((_ is put) x) ((_ is put) y) ((_ is put) z)))
(assert (distinct x y z))

; Three stacks cannot differ in their top alone.
(push 1)
(assert (= (rest x) (rest y) (rest z)))
(check-sat) ; unsat
(pop 1)

(check-sat) ; sat
(get-value (x y z))

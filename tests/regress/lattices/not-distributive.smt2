; The smallest lattices that are not distributive have five elements.
(declare-sort E 0)
(declare-const x E)
(declare-const y E)
(declare-const z E)
(assert
  (distinct
    (lattice.meet x (lattice.join y z))
    (lattice.join (lattice.meet x y) (lattice.meet x z))))
(check-sat)
(push 1)
(assert (_ fmf.card E 5))
(check-sat)
(assert (_ fmf.card E 4))
(check-sat)
(pop 1)
(assert
  (forall ((a E) (b E) (c E))
    (= (lattice.meet a (lattice.join b c)) (lattice.join (lattice.meet a b) (lattice.meet a c)))))
(check-sat)

; Every word has a negation.
(assert (forall ((x (_ BitVec 32))) (exists ((y (_ BitVec 32))) (= (bvadd x y) #x00000000))))
(check-sat)

; The sum is 128 at most and -128 at least. Its high bits are copies of one bit, and that must
; not be the eighth.
(declare-const p Bool)
(declare-const q Bool)
(declare-const r Bool)
(define-fun sum () (_ BitVec 16)
  (bvsub (bvadd (ite p #x007f #x0000) (ite q #x0001 #x0000)) (ite r #x0080 #x0000)))
(check-sat-assuming ((bvsgt sum #x007f)))
(check-sat-assuming ((bvslt sum #xff81)))
(check-sat-assuming ((bvsgt sum #x0080)))
(check-sat-assuming ((bvslt sum #xff80)))

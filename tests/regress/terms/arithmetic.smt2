(define-fun half ((x Real)) Real (/ x 2))
(define-const two Real 2)
(check-sat)
(get-value ((- 3) -3 -0.50 (- 10 1 2) (+ 1 0.5) (* 2 3 4) (/ 1 2 3) (div 100 7 2) (mod (- 7) 2)
  (abs (- 1.5)) (< 1 2 3) (< 1 2 2) (<= 1 1.0 2) (to_int (- 0.5)) (to_real 2) (is_int 2)
  ((_ divisible 3) 9) (half 3) two (ite true 1 2.5) (= 1 1.000) 007
  (* 123456789012345678901234567890 0.000000000000000000001)))

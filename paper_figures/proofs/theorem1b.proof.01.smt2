; ρ = (1, 1)
(set-logic ALL)
(declare-const T Int)
(declare-const q Int)
(assert (= (to_real T) (+ (+ (+ (+ (* 38.0 (to_real q)) (* 38.0 (to_real q))) (* 19.0 (to_real q))) (* 19.0 (to_real q))) (* 646.0 (to_real q)))))
(assert (<= 1.0 (to_real q)))
; Suppose that the goal fails.
(assert (not (and (= (* 760.0 (to_real q)) (to_real T)) (= (* 760.0 (to_real q)) (to_real T)))))
(check-sat)

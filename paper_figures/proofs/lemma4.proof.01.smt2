; α* = 1, since no action uses more than ρ
(set-logic ALL)
(declare-const T Int)
(declare-const eta Real)
(assert (<= 1.0 (to_real T)))
(assert (< 0.0 eta))
(assert (<= (* eta (to_real T)) (/ 1.0 2.0)))
; Suppose that the goal fails.
(assert (not (and (= (to_real T) (to_real T)) (= (* 3.0 (to_real T)) (* 3.0 (to_real T))))))
(check-sat)

; Any plan: start
(set-logic ALL)
(declare-const T Int)
(declare-const eta Real)
(assert (<= 1.0 (to_real T)))
(assert (< 0.0 eta))
(assert (<= (* eta (to_real T)) (/ 1.0 2.0)))
(assert (= (to_real T) (to_real T)))
(assert (= (* 3.0 (to_real T)) (* 3.0 (to_real T))))
(assert true)
(assert true)
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real T)) (and true (and (<= (to_real T) (to_real T)) (<= (* 3.0 (to_real T)) (* 3.0 (to_real T))))))))
(check-sat)

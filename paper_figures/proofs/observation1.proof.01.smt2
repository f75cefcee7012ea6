; These are the halves
(set-logic ALL)
(declare-const k Int)
(declare-const mu Real)
(assert (<= 1.0 (to_real k)))
(assert (<= 0.0 mu))
; Suppose that the goal fails.
(assert (not (and (= (* 4.0 (to_real k)) (+ (* 3.0 (to_real k)) (to_real k))) (= (* 4.0 (to_real k)) (* 4.0 (to_real k))))))
(check-sat)

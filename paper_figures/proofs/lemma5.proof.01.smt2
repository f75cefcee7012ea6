; ρ = 1/2
(set-logic ALL)
(declare-const k Int)
(declare-const eta Real)
(declare-const T Int)
(assert (<= 2.0 (to_real k)))
(assert (< 0.0 eta))
(assert (= (to_real T) (+ (+ (- (to_real k) 1.0) (- (to_real k) 1.0)) 2.0)))
; Suppose that the goal fails.
(assert (not (= (to_real k) (* (/ 1.0 2.0) (to_real T)))))
(check-sat)

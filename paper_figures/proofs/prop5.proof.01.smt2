; The phases: start
(set-logic ALL)
(declare-const alpha_star Int)
(declare-const n Int)
(declare-const K Real)
(assert (<= 1.0 (to_real alpha_star)))
(assert (<= 1.0 (to_real n)))
(assert (< 1.0 K))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real alpha_star)) (and (= (to_real n) (to_real n)) true (<= 0.0 (to_real n)) (< 0.0 (/ 1.0 K))))))
(check-sat)

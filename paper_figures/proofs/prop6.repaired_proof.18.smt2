; So the spare lasts in the second world
(set-logic ALL)
(declare-const b Int)
(declare-const left_20 Real)
(declare-const units Int)
(declare-const rho Real)
(declare-const a Int)
(declare-const spare Real)
(assert (and (= (* (to_real b) left_20) (+ (to_real units) (/ 1.0 2.0))) (<= 0.0 left_20)))
(assert (and (<= 1.0 (to_real b)) (= (* rho (to_real b)) (to_real a)) (= (* (* 2.0 (to_real b)) spare) 1.0)))
; Suppose that the goal fails.
(assert (not (<= spare left_20)))
(check-sat)

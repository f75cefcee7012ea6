; Greedy on steady demand: start
(set-logic ALL)
(declare-const before Int)
(declare-const after Int)
(declare-const rho Real)
(declare-const mu Real)
(declare-const p Real)
(declare-const u Real)
(declare-const d Real)
(declare-const e Real)
(assert (and (<= 0.0 (to_real before)) (<= 0.0 (to_real after)) (<= 0.0 rho) (<= 0.0 mu) (<= 0.0 p) (<= 0.0 u) (<= 0.0 d) (<= 0.0 e)))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (+ (to_real before) (to_real after))) (and (and (and (<= (- 0.0 d) 0.0) (<= 0.0 d)) (and (<= (- 0.0 e) 0.0) (<= 0.0 e))) (<= 0.0 (ite (<= 0.0 (* rho (+ (to_real before) (to_real after)))) 0.0 (* rho (+ (to_real before) (to_real after))))) (or true (< (* rho (+ (to_real before) (to_real after))) 1.0))))))
(check-sat)

; Greedy on equal requests: start
(set-logic ALL)
(declare-const n Int)
(declare-const r Real)
(declare-const g Real)
(declare-const mu_2 Real)
(declare-const stock Real)
(assert (and (<= 0.0 (to_real n)) (<= 0.0 r) (<= 0.0 g) (<= 0.0 mu_2) (<= 0.0 stock)))
(assert (or (< 0.0 r) (= g 0.0)))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real n)) (and (and true true (<= 0.0 stock)) (= stock stock) (=> (and (< 0.0 r) (<= (* mu_2 g) r)) (or true (< stock g))) (=> (not (and (< 0.0 r) (<= (* mu_2 g) r))) true)))))
(check-sat)

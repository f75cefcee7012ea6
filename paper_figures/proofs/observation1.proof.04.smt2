; Any algorithm on equal requests: start
(set-logic ALL)
(declare-const n_2 Int)
(declare-const r_2 Real)
(declare-const g_2 Real)
(declare-const mu_3 Real)
(declare-const stock_2 Real)
(assert (and (<= 0.0 (to_real n_2)) (<= 0.0 r_2) (<= 0.0 g_2) (<= 0.0 mu_3) (<= 0.0 stock_2)))
(assert (or (< 0.0 r_2) (= g_2 0.0)))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real n_2)) (and (and true true (<= 0.0 stock_2)) (= stock_2 stock_2)))))
(check-sat)

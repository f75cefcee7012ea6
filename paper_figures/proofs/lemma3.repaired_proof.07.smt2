; A distance is not negative, over the resources
(set-logic ALL)
(declare-const so_far_5 Real)
(declare-const mu_j Real)
(declare-const u_j Real)
; Suppose that the goal fails.
(assert (not (=> (<= 0.0 so_far_5) (<= 0.0 (+ so_far_5 (* (- mu_j u_j) (- mu_j u_j)))))))
(check-sat)

; A distance is not negative, over the resources
(set-logic ALL)
(declare-const so_far_12 Real)
(declare-const mu_j Real)
(declare-const mu_star_j Real)
; Suppose that the goal fails.
(assert (not (=> (<= 0.0 so_far_12) (<= 0.0 (+ so_far_12 (* (- mu_j mu_star_j) (- mu_j mu_star_j)))))))
(check-sat)

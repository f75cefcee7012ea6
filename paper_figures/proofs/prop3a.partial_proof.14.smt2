; Squares, over the resources
(set-logic ALL)
(declare-const so_far_14 Real)
(declare-const so_far_15 Real)
(declare-const mu_j Real)
(declare-const u_j Real)
(declare-const G_j Real)
; Suppose that the goal fails.
(assert (not (=> (and (<= 0.0 so_far_14) (<= 0.0 so_far_15)) (and (<= 0.0 (+ so_far_14 (* (- mu_j u_j) (- mu_j u_j)))) (<= 0.0 (+ so_far_15 (* G_j G_j)))))))
(check-sat)

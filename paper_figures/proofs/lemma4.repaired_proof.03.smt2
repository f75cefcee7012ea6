; A share 1/α* of an action costs at most μ·ρ, over the resources
(set-logic ALL)
(declare-const share Real)
(declare-const g_star_j Real)
(declare-const rho_j Real)
(declare-const mu_j Real)
(declare-const so_far_2 Real)
(declare-const so_far_3 Real)
(assert (<= (* share g_star_j) rho_j))
(assert (<= 0.0 mu_j))
; Suppose that the goal fails.
(assert (not (=> (<= (* share so_far_2) so_far_3) (<= (* share (+ so_far_2 (* mu_j g_star_j))) (+ so_far_3 (* mu_j rho_j))))))
(check-sat)

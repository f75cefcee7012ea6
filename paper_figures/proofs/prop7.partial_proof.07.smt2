; The dual regret, term by term, over the resources
(set-logic ALL)
(declare-const so_far_7 Real)
(declare-const so_far_8 Real)
(declare-const so_far_9 Real)
(declare-const so_far_10 Real)
(declare-const so_far_11 Real)
(declare-const mu_j Real)
(declare-const mu_star_j Real)
(declare-const rho_j Real)
(declare-const g_j Real)
; Suppose that the goal fails.
(assert (not (=> (= so_far_7 (- (- so_far_8 so_far_9) (- so_far_10 so_far_11))) (= (+ so_far_7 (* (- mu_j mu_star_j) (- rho_j g_j))) (- (- (+ so_far_8 (* mu_j rho_j)) (+ so_far_9 (* mu_j g_j))) (- (+ so_far_10 (* mu_star_j rho_j)) (+ so_far_11 (* mu_star_j g_j))))))))
(check-sat)

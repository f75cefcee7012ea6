; At first there is no surplus, over the resources
(set-logic ALL)
(declare-const so_far Real)
(declare-const u_j Real)
(declare-const rho_j Real)
(declare-const T Int)
; Suppose that the goal fails.
(assert (not (=> (= so_far 0.0) (= (+ so_far (* u_j (- (* rho_j (to_real T)) (* rho_j (to_real T))))) 0.0))))
(check-sat)

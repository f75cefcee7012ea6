; Projecting brings no price further from the rival
(set-logic ALL)
(declare-const mu_prime_j Real)
(declare-const mu_j Real)
(declare-const eta Real)
(declare-const rho_j Real)
(declare-const g_j Real)
(declare-const G_j Real)
(declare-const u_j Real)
(assert (and (= mu_prime_j (ite (<= (- mu_j (* eta (- rho_j g_j))) 0.0) 0.0 (- mu_j (* eta (- rho_j g_j))))) (and (<= (- 0.0 G_j) (- rho_j g_j)) (<= (- rho_j g_j) G_j)) (<= 0.0 u_j)))
; Suppose that the goal fails.
(assert (not (and (<= (* (- mu_prime_j u_j) (- mu_prime_j u_j)) (* (- (- mu_j (* eta (- rho_j g_j))) u_j) (- (- mu_j (* eta (- rho_j g_j))) u_j))) (<= (* (- rho_j g_j) (- rho_j g_j)) (* G_j G_j)))))
(check-sat)

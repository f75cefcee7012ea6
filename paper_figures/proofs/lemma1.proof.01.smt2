; A plan: start
(set-logic ALL)
(declare-const T Int)
(declare-const mu_j Real)
(declare-const budget_j Real)
(declare-const over_j.3 Real) ; Σ(μⱼ·budgetⱼ)
(assert (<= 0.0 (to_real T)))
(assert (<= 0.0 mu_j))
(assert (<= 0.0 budget_j))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real T)) (and (<= over_j.3 over_j.3) (<= 0.0 budget_j)))))
(check-sat)

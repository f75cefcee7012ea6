; Resources that are scarce from the start, over the resources
(set-logic ALL)
(declare-const r_bar Real)
(declare-const g_low Real)
(declare-const kappa Real)
(declare-const budget_j Real)
(declare-const so_far Real)
(declare-const so_far_2 Real)
(define-fun part.0 () Real (* so_far (ite (< budget_j (* kappa g_low)) (+ 1.0 kappa) 1.0)))
(assert (and (<= 0.0 r_bar) (< 0.0 g_low) (<= 1.0 kappa)))
(assert (<= 0.0 budget_j))
; Suppose that the goal fails.
(assert (not (and (and true (<= (* g_low 2.0) (* g_low 2.0))) (=> (and (<= 1.0 so_far) (<= (+ (* g_low 2.0) so_far_2) (* (* g_low 2.0) so_far))) (and (<= 1.0 part.0) (<= (+ (* g_low 2.0) (+ so_far_2 (ite (< budget_j (* kappa g_low)) (+ budget_j budget_j) 0.0))) (* (* g_low 2.0) part.0)))))))
(check-sat)

; A difference in cost lies between those at the box's ends
(set-logic ALL)
(declare-const low_j Real)
(declare-const mu_j Real)
(declare-const high_j Real)
(declare-const g_j Real)
(declare-const g_GRD_j Real)
(define-fun part.0 () Bool (<= (* (- g_j g_GRD_j) low_j) (* (- g_j g_GRD_j) high_j)))
(assert (and (<= low_j mu_j) (<= mu_j high_j)))
; Suppose that the goal fails.
(assert (not (and (<= (ite part.0 (* (- g_j g_GRD_j) low_j) (* (- g_j g_GRD_j) high_j)) (* (- g_j g_GRD_j) mu_j)) (<= (* (- g_j g_GRD_j) mu_j) (ite part.0 (* (- g_j g_GRD_j) high_j) (* (- g_j g_GRD_j) low_j))))))
(check-sat)

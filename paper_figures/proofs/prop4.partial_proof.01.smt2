; Any algorithm: start
(set-logic ALL)
(declare-const low Real)
(declare-const d Real)
(declare-const budget Real)
(declare-const T Int)
(assert (<= 0.0 low))
(assert (< 0.0 d))
(assert (and (<= 0.0 budget) (<= budget (to_real T))))
; Suppose that the goal fails.
(assert (not (and (<= 0.0 (to_real T)) (and true true (and (= budget budget) (<= 0.0 budget))))))
(check-sat)

; The product: start
(set-logic ALL)
(declare-const tau Int)
(declare-const epsilon Real)
(declare-const c Real)
(assert (<= 0.0 (to_real tau)))
(assert (< 0.0 epsilon))
(assert (< epsilon 1.0))
(assert (< 0.0 c))
; Suppose that the goal fails.
(assert (not (<= 0.0 (to_real tau))))
(check-sat)

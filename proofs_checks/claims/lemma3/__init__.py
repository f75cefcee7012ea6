"""Lemma 3: the dual regret of SA.

Formula: Σ wₜ(μₜ) − wₜ(μ*) ≤ C √T ‖μ₁ − μ*‖ polylog T, with probability 1 − 1/T

Statement: The regret of SA's price updates is proportional to the distance from its start to μ*.

Counterexample: The one in Coq works for every first step η. Every request is worth 1, ρ = 1/2 and
μ₁ = μ* = 1, so the bound is 0. SA takes every other request and never retunes, and the left side is
about ηT/8. The certificate's has no ties: rewards are 0 or 1 with equal chance, ρ = 1/2, and μ₁ =
μ* = 1/2, which is perfect on every path. The bound is 0 for any C. With a step of 1/2T every one is
accepted. If S is the number of ones less t/2, the left side is η (t/4 − S²)/2 after t periods. That
is positive on about 68% of paths, but never above 1/16, so an added constant would mend it. With a
step of order 1/T, the same goes for the first. A third, which has evidence only, is large: rewards
are uniform on [0, 1] and μ₁ is 1/4 below μ*. The rule raises the step until a prefix of polylog T
periods covers that distance, and never lowers it. The left side is then about ηT/8, which is
T/polylog T. With one resource that passes the bound only beyond T = 10^12. The rule acts earlier
with more resources, so the check lists the same one 512 times.

Repair: The standard bound of mirror descent with a fixed step, which has a second term that does
not vanish at μ₁ = μ*. It gives up tuning. Coin betting, under Proposition 7, has the lemma's bound
plus a constant, but is another algorithm. We know no repair for the printed rule. What does hold of
that rule is that each step solves its equation η = ψ(η) on the prefix, to within a factor of two.
"""

"""Lemma 3: the dual regret of SA.

Formula: Σ wₜ(μₜ) − wₜ(μ*) ≤ C √T ‖μ₁ − μ*‖ polylog T, with probability 1 − 1/T

Statement: The regret of SA's price updates is proportional to the distance from its start to μ*.

Counterexample: Rewards are 0 or 1 with equal chance, ρ = 1/2, and μ₁ = μ* = 1/2, which is perfect
on every path. The bound is 0 for any C. With a step of 1/2T every one is accepted. If S is the
number of ones less t/2, the left side is η (t/4 − S²)/2 after t periods. That is positive whenever
S is within one standard deviation of 0, so on about 68% of paths. At the sizes computed, the
printed rule cannot move the step.

Repair: The standard bound of mirror descent, which has a second term that does not vanish at μ₁ =
μ*. It holds path by path, and with equality whenever no price is clipped at 0.
"""

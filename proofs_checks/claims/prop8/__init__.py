"""Proposition 8: AA against both benchmarks.

Formula: AA ≥ max{OPT/α*, PRD} − o(T)

Statement: Under Assumptions 1 and 2, AA earns the better of the two benchmarks on any sequence.

Counterexample: That of Lemma 5, or that of Lemma 4.

Repair: Require that only o(T) requests have two actions, declining included, that tie or change
order in the ball around μ̂ that holds μ* and AA's prices. The repaired Lemmas 4 and 5 give the
finite bounds and search for violations. This check samples a burst, two trends and seasons with ε
= T^(−1/4), for prediction errors of 0, ε² and ε/ln T. With a constant error, which Assumption 1
excludes, the shortfall is linear.
"""

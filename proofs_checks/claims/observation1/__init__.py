"""Observation 1: stationarity carries over to OPT.

Formula: OPT(before the cut) + OPT(after it) ≥ (1 − λ) OPT

Statement: If no cut costs any fixed price more than a share λ of its reward, then no cut costs OPT
more than that share.

Counterexample: Rewards 1, 1, 1, 1, idle, idle, idle, 2, with a budget of 4 and one cut in the
middle. A price up to 1 earns 4 with the cut and without, and a higher one earns the same either
way too, so λ = 0. OPT is 5, and the two halves earn 2 + 2. Repeating each period k times makes the
loss k.

Repair: Allow for the gap between OPT and the best fixed price. Each side's optimum is at least what
that price earns there, and those two rewards add up to at least 1 − λ of its whole reward. General
position makes the gap a constant, and not 0: with a budget of 4, the requests 6 for 1 unit, 8 for
3, 9 for 1 and 3 for 3 have λ = 0, and the cut keeps 15 of 17.
"""

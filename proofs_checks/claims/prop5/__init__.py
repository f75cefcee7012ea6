"""Proposition 5: no algorithm beats max{OPT/α*, PRD}.

Formula: worst-case reward ≤ max{OPT/α*, PRD}

Statement: Against an adversary, no algorithm can be sure of more than the better of the two
benchmarks.

Argument: As printed this is immediate, since a perfect prediction makes PRD equal to OPT. The part
with content is α*. Offer α* phases with rewards 1, K, K², …, each able to use the whole budget,
and stop after any of them. An LP over all randomised algorithms gives a best ratio of α* − (α* −
1)/K.

Counterexample: Only to Table 1's entry for known accuracy, if read without Assumption 1. Let ρ =
1/2 and μ̂ = 3/2, and let T/2 ones be followed by nothing or by T/2 twos. Accepting x of the ones
is T/4 − x short in the first case and x short in the second, so one of them is at least T/8. The
repaired Proposition 8 is the repair.
"""

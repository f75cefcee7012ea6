"""Proposition 5: no algorithm beats max{OPT/α*, PRD}.

Formula: worst-case reward ≤ max{OPT/α*, PRD}

Statement: Against an adversary, no algorithm can be sure of more than the better of the two
benchmarks.

Argument: As printed this is immediate, since a perfect prediction makes PRD equal to OPT. The part
with content is α*. Offer α* phases with rewards 1, K, K², …, each able to use the whole budget, and
stop after any of them. An LP over all randomised algorithms gives a best ratio of α* − (α* − 1)/K.

Counterexample: Only to Table 1's entry for known accuracy, which says that some algorithm does earn
max{OPT/α*, PRD}. Let ψ = 1/T² and μ̂ = 1 + ψ, with ρ = 1 and T odd. Requests take 2 units: √T of
them are worth 2(1 + 2ψ), and the rest of the first half 2. The second half is idle in one world and
worth 4 in the other. The last request is worth 2 and takes 1 unit. In both worlds the distance to
the perfect duals is ψ, so knowing the accuracy does not tell them apart. Whoever spends x in the
first half is T/2 − x short of OPT/α* in one world and x short of PRD in the other, up to O(√T). So
one shortfall tends to T/4 or more. Assumption 2 holds only because the odd unit stays to the end.

Repair: If uses are 0 or 1, our shaded greedy earns the maximum under the two assumptions. With
neither assumption, our frontier says which mixtures of the two benchmarks can be had.
"""

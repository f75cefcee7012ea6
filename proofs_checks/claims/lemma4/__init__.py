"""Lemma 4: AA against OPT/α*.

Formula: AA ≥ OPT/α* − o(T)

Statement: Under Assumptions 1 and 2, AA is α*-competitive.

Counterexample: Two resources with ρ = (1, 3), and μ̂ = (1, 1/2). Every period offers 1 for a unit
of the first, or 1/2 for a unit of the second. Both margins are 0 and the tie goes to the higher
reward, so PRD = OPT = T and μ̂ is perfect; α* = 1. Nothing can run out early, so Assumption 2
holds. After one period the second price has fallen, and it goes on falling faster than the first,
so AA earns (T + 1)/2. This μ̂ is perfect by the paper's definition, but it is not the LP's price,
which is 0.

Repair: There are two, and no ε gives both. If ε grows with T while ε/T vanishes, AA is mirror
descent, and Proposition 3 makes it α*-competitive with no assumption; Lemma 5 is then lost. If ε
vanishes, count the close calls as under Lemma 5, in a box widened to hold μ*. AA is then within 3N
(1 + κ)^m r̄ of greedy at μ*, and so of OPT itself. In that case α* plays no part, and nothing is
left of the robustness to a poor prediction.
"""

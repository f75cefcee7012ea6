"""Lemma 4: AA against OPT/α*.

Formula: AA ≥ OPT/α* − o(T)

Statement: Under Assumptions 1 and 2, AA is α*-competitive.

Counterexample: Two resources with ρ = (1, 3), and μ̂ = (1, 1/2). Every period offers 1 for a unit
of the first, or 1/2 for a unit of the second. Both margins are 0 and the tie goes to the higher
reward, so PRD = OPT = T and μ̂ is perfect; α* = 1. Nothing can run out early, so Assumption 2
holds. After one period the second price has fallen, and it goes on falling faster than the first,
so AA earns (T + 1)/2.

Repair: Count the N requests whose actions tie or change order in the ball around μ̂ that holds μ*
and AA's prices. By the argument under Lemma 5, AA is within 3N (1 + κ)^m r̄ of greedy at μ*.
"""

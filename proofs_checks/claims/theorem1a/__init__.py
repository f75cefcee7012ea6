"""Theorem 1, part 1: the Main Algorithm on i.i.d. requests.

Formula: Regret(Main) = Õ(max{T^(1/2 − a), 1})

Statement: Under Assumptions 1 and 2, the Main Algorithm keeps SA's claimed regret.

Counterexample: The family of Proposition 7 defeats every algorithm. It meets Assumption 1 with a =
2. It meets Assumption 2 because prices near 1 can at most accept every one and two, so except with
probability 1/T² the budget lasts until O(√(T ln T)) periods before the end; the check computes
that time. The blocks fail separately. With rewards 0 or 1 and ρ = δ = μ̂ = 1/2, PRD equals OPT on
every path and prices near μ̂ all act alike, so both assumptions hold. Any policy that may spend
only T/4 in the first half loses the ones beyond that, whenever the second half has too few to
replace them. That is of order √T. The proof bounds a minimum of sums by a sum of minima, where the
inequality runs the other way.

Repair: Regret Õ(√T), with a first step of order 1/√T. Each of the 1/δ blocks is then a run of
mirror descent.
"""

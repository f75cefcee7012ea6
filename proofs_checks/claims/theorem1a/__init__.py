"""Theorem 1, part 1: the Main Algorithm on i.i.d. requests.

Formula: Regret(Main) = Õ(max{T^(1/2 − a), 1})

Statement: Under Assumptions 1 and 2, the Main Algorithm keeps SA's claimed regret.

Counterexample: The first two families of Proposition 7 defeat every algorithm. The one in Coq meets
both assumptions on every path. The certificate's meets Assumption 1 with a = 2. It meets Assumption
2 because prices near 1 can at most accept every one and two, so except with probability 1/T² the
budget lasts until O(√(T ln T)) periods before the end; the check computes that time. The blocks
fail separately, on one fixed distribution. Half of the periods are idle, the others are worth
between 1 and 1.1, and ρ = δ = 1/2. With μ̂ = 1, a is 1/2 up to logarithms, and no price near μ̂
runs out more than O(√(T ln T)) periods early. Any policy that may spend only T/4 in the first half
loses the requests beyond that, whenever the second half has too few to replace them. That is of
order √T, even with hindsight. The certificate counts them exactly, with every reward at 1 and μ̂ =
1/2, where PRD equals OPT on every path.

Repair: We know none that keeps the accuracy a. Regret O(√(T/δ)) holds for any m and any bounded
prediction if the step is fixed at 1/√n, where n = δT. A first step of that size is not enough,
since the printed rule raises it to 1/polylog T once T is beyond about 10^10. This holds for the
Main Algorithm with that one change, and for the mended algorithm under part 2. The blocks' loss on
our example goes if √(T ln T) units are released ahead of time, since by Hoeffding's inequality the
first half then runs short with probability below 1/T². We have not tested that rule against an
adversary.

Argument: By steps 1 and 3 of the paper's proof of Proposition 7, a block earns Σ Dₜ(μₜ) − K, where
K = r̄ḡ/ρ + (‖μ − μ̂‖² + G²)√n/2 is the bound of Proposition 3 with r̄ for r̄/α*, and a period after
the budget ran out counts as r̄. The LP on any prefix is at most Σ Dₜ(μ*). The difference of these
sums has increments with a mean of at most 0 and a range of 2r̄. So by Azuma's inequality, except
with probability 1/T, no test is failed by more than Δ = K/δ + r̄√(2T ln T). With that allowance
the regret is at most K/δ + r̄.
"""

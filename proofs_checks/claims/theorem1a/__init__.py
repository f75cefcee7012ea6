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

Repair: We know none that keeps the accuracy a. Our guard has regret O(√T), for any m and any
prediction. The Main Algorithm itself has regret O(√(T/δ)) in samples if its step is fixed at
1/√(δT). A first step of that size is not enough, since the printed rule raises it to 1/polylog T
once T is beyond about 10^10. The blocks' loss on our example goes if √(T ln T) units are released
ahead of time, since by Hoeffding's inequality the first half then runs short with probability below
1/T².
"""

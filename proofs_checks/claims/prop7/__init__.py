"""Proposition 7: SA's regret.

Formula: Regret(SA) = Õ(max{T^(1/2 − a), 1})

Statement: On i.i.d. requests, a prediction within T^(−a) of a perfect dual cuts the regret to
T^(1/2 − a).

Counterexample: Two defeat every algorithm, with distributions that change with T, as the paper's
supremum allows. The one in Coq has ρ = 2. A coin sets each order's size to 1, or up to 3, at 2 a
unit, and each order can be topped up by about 1/(4√T) at just under 1 a unit. On every path a price
as near to μ̂ = 1 as we like picks the right top-up. But that depends on the sizes still to come, so
every algorithm has regret of order √T. The certificate's has requests of one unit. Let p = 2√(ln T
/ T), rounded up to a multiple of 1/T, and ρ = 1/2. A request is worth 0 or 2 with probability (1 −
p)/2 each, and otherwise 1 plus a jitter narrower than 1/T²; μ̂ = 1. Except with probability 2/T²,
the twos alone do not fill the budget but twos and ones do. A price within the jitter then earns
exactly OPT, so a = 2. Yet μ̂ says nothing about how many ones to take. That depends on the number
of twos still to come, and the best online policy has regret of about √(T / ln T)/8. The DP leaves
out the jitter, which moves the regret by at most 1/T. A third, which has evidence only, defeats SA
on one fixed distribution: rewards uniform on [0, 1] and μ̂ = 1/2, so that a is 1/2 up to
logarithms. The paper leaves the first step free, so at each T we give SA the best of seven.

Repair: We know none that keeps the accuracy a. The rate does survive for settled regret, but that
is no repair, since it cannot see unspent budget, which is the failure. There the budget may be
overdrawn, and its balance is bought or sold at the price μ* that minimises the expected dual
function. For any m and any distribution, coin betting from μ̂ then has regret Õ(1 + ‖μ̂ − μ*‖√T)
without knowing a. If a is known, a fixed step of order T^(−1/2 − a) does it. The error is measured
from this μ*, and not from each path's perfect dual as in the paper. This gives up the hard budget,
and SA's step rule. It also does not show that the prediction is needed: an algorithm that looks at
past rewards can often learn μ* without one, as it could on our narrow family.

Argument: Settled regret is at most the margin lost at μ*, Σ r*ₜ(μ*) − (rₜ − μ*·gₜ). Each term is
Dₜ(μ*) − Dₜ(μₜ) + (μₜ − μ*)·φₜ, and the first difference has a mean of at most 0, since μₜ is fixed
before the request. That leaves the dual regret against μ*, which both updates bound on every path.
The checks use one resource and two families. On the narrow one, rewards are uniform on 1 ±
T^(−a)/2; there the exponent shows, and PRD and MDA miss it. On the rare one, μ* is 1/2 or 3/2, by a
difference in probability of order 1/√T, and requests worth 1 are as rare; there μ* cannot be learnt
in time. On that family coin betting's loss comes from rare paths, and a sample's mean is too noisy
to judge. So there we test the median, which by Markov's inequality is at most twice the bound.
"""

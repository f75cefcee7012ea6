"""Proposition 7: SA's regret.

Formula: Regret(SA) = Õ(max{T^(1/2 − a), 1})

Statement: On i.i.d. requests, a prediction within T^(−a) of a perfect dual cuts the regret to
T^(1/2 − a).

Counterexample: Let p = 2√(ln T / T) and ρ = 1/2. A request is worth 0 or 2 with probability (1 −
p)/2 each, and otherwise 1 plus a jitter narrower than 1/T²; μ̂ = 1. Except with probability 2/T²,
which the check computes, the twos alone do not fill the budget but twos and ones do. A price
within the jitter then earns exactly OPT, so a = 2. Yet μ̂ says nothing about how many ones to
take. That depends on the number of twos still to come, which is uncertain by about √T, and the
best online policy has regret of about √(T / ln T)/8. The DP leaves out the jitter, which moves the
regret by at most 1/T. The proof fails where it says that Σwₜ(μ*) ≤ Σwₜ(μ) for every μ.

Repair: Take the step θ/√Φ along the run itself, since the printed constants keep the step frozen
at these sizes. The rate then holds where the prices are themselves of order T^(−a); note that 0 is
then as accurate a prediction as any. For a < 1/2 it also holds on uniform rewards, if the budget
may be overdrawn and its balance is settled at μ*. At a = 1/2 that settled regret grows like ln T,
which the claim allows but which lies too near our margin to judge. We have no finite-T bound for
either repair.
"""

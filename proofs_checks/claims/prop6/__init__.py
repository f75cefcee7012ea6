"""Proposition 6: no best of all four worlds.

Formula: Regret = Ω(T), or (1 − λ′) max{OPT/α*, PRD} − ALG > K δ r̄ T

Statement: For any λ′ < λ, any δ and any K > 1, every algorithm has linear regret on some i.i.d.
instance, or falls short by K δ r̄ T on some (λ, δ)-stationary one.

Counterexample: Take λ′ = 0, λ = δ = 1/2 and K = 3. No benchmark exceeds r̄T and no reward is
negative, so no instance at all has a shortfall above (1 − λ′) r̄T, which is less than K δ r̄ T.
That rules out the second alternative, whatever assumptions the instances meet, and MDA escapes the
first by Proposition 3. The construction has three further faults. Its condition on c is reversed: λ
= 1/4, δ = 1/20 and c = 16 give r̄ = −5. It shows stationarity for OPT, whereas Definition 1 gives λ
= 1 − 1/α*. And its second instance breaks Assumption 2. A test computes that λ and that spread.

Repair: Set α* = 1/(1 − λ), and require Kδ < (λ − λ′)(1 − λ) − λ/r̄. One world has ones throughout.
The other has ones for λT periods, then requests worth r̄ that take α* units; μ̂ = 1 + 1/T². To meet
Assumption 2, the budget has a spare half unit, which only the second world's last request can take.
So the two worlds can afford different actions in a share of all periods, though no resource counts
as depleted. The paper's proof of Lemma 5 takes Assumption 2 to rule that out, and where it does, as
with uses of 0 or 1, our shaded greedy escapes both alternatives. The proof in Coq leaves an odd
unit in the same way, and takes r̄ so large that the term λ/r̄ goes. The LP's dual solution bounds
the shortfall in the second world by a line in the regret of the first, for every randomised
algorithm, so regret o(T) forces the shortfall found at regret 0.
"""

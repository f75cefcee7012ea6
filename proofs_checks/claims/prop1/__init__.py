"""Proposition 1: a perfect dual exists.

Formula: max over μ of GRD(μ) ≥ OPT − (ḡ/g̲ + 1)(m + 1) r̄

Statement: On every sequence, greedy at some fixed prices is within a constant of OPT.

Counterexample: 2k requests worth 1, then k worth 2, and a budget of 2k. A price of at most 1
spends everything on the ones, a price up to 2 takes only the twos, and a higher one takes nothing.
So no price earns more than 2k, while OPT is 3k. The gap k passes the allowed 8 at k = 9. The proof
assumes that greedy breaks ties as the LP does.

Repair: Put the rewards in general position: at any prices, the consumption differences of tied
actions are linearly independent, which holds for almost all rewards. It fails when a request is
repeated, and so on any distribution over finitely many requests. The printed constant is then true
for every m, and 2m r̄ is enough. (Breaking ties as the LP does also works, at the cost m r̄ of
Lemma 2.)

Argument: Let μ minimise D(μ) − r̄ Σ ln μⱼ. At μ, a mixture of best actions leaves exactly r̄/μⱼ of
each resource j, and it splits at most m requests. A best action costs at most r̄ at these prices.
The split requests can be rounded so that no resource gains more than r̄/μⱼ: hold fixed only those
resources that could still gain more; there are fewer of them than degrees of freedom, so the
mixture can move until another share becomes 0 or 1; repeat. In general position a small shift of μ
makes that rounding the strict choice, so greedy is never blocked. It earns D(μ) less the value of
what is left, which is at most m r̄ for the reserve and m r̄ for the rounding. The checks construct
these prices approximately. With several resources they bound the best fixed price from below only,
which is the safe side for this claim.
"""

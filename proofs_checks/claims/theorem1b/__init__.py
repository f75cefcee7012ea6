"""Theorem 1, part 2: the Main Algorithm on adversarial requests.

Formula: Main ≥ (1 − λ) max{OPT/α*, PRD} − δ r̄ T − o(T)

Statement: Under Assumptions 1 and 2, on a (λ, δ)-stationary sequence the Main Algorithm loses only
a share λ of the benchmark, and one block.

Counterexample: One has no ties. Let T = 20n, ρ = (1, 1), δ = 1/20 and μ̂ = (0, 0). There are n
requests of 10,000 for (1, 2) units, n idle periods, n/2 of 4,000 for (38, 1), n/2 of 100 for (1,
38), and 17n of 10,000 for (0, 1). PRD uses up the first resource just before the poor requests, and
earns OPT. No request is a close call, and λ is below 0.03 over all regions of prices. The first
block can afford only half of its requests, so for any L the Main Algorithm switches after 2n
periods once T is large. It carries over what it saved, can afford the poor requests, and has
nothing left for the last 17n. The other has one resource and ties: T/2 idle periods, T/4 ones and
T/4 idle periods, with ρ = 1/2 and μ̂ = 1. Here λ = 0 and PRD = OPT = T/4, but SA and AA both take
every other one, whenever the switch comes. In both, μ̂ is perfect by the paper's definition; in the
second it is not the LP's lowest price, which is 0.

Repair: We know none that keeps the maximum, and Table 1's entry under Proposition 5 shows that
without stationarity no algorithm earns it. That family has λ near 1/2, so it leaves open whether
some other algorithm has this theorem's bound. A mended algorithm earns a mixture, for any m and
with neither assumption. In each block of n = δT periods it runs mirror descent with the step 1/√n
on the budget ρn, and carries nothing over. It tosses one coin, heads with probability θ. On heads
it tests after each block whether its reward is within Δ of the LP on the periods so far. At the
first failure, in period s, it follows the prediction on a budget of exactly ρ(T − s). It can expect
θ(1 − λ) PRD + (1 − θ) OPT/α* − 2θδ r̄T − O(√(T/δ) + √(T ln T)), and part 1 gives its regret.

Argument: On tails, Proposition 3's argument holds in each block against any actions at all, those
of OPT included. On heads, the last test that was passed gives a reward of LP(1 : s − n) − Δ. One
more block adds requests and budget to that LP, each worth at most n r̄, and LP(1 : s) ≥ PRD(1 : s).
The rest earns exactly PRD(s + 1 : T), and Definition 1 at μ̂ joins the two. The same argument shows
what the Main Algorithm's own switch is good for, on requests of one unit: there more budget cannot
hurt greedy, and each close call changes at most one sale.
"""

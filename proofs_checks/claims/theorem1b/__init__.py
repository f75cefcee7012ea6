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

Repair: These examples refute the Main Algorithm, and not every algorithm. Our shaded greedy has the
bound if uses are 0 or 1, and our two prices have it for one resource with ρ ≤ g̲. For other uses we
do not know whether some algorithm has this part alone; none has part 1. With neither assumption,
our guard earns a mixture of the two benchmarks, and our frontier shows that without stationarity no
algorithm earns their maximum.
"""

"""Lemma 5: AA against PRD.

Formula: AA ≥ PRD − o(T)

Statement: Under Assumptions 1 and 2, AA earns as much as following the prediction.

Counterexample: ρ = 1/2 and μ̂ = 1. First come T/2 − 1 ones, then idle periods, then two last ones.
PRD earns T/2, which is OPT, so μ̂ is perfect. No prices can use up the budget before period T − 1,
so Assumption 2 holds. Each acceptance lifts AA's price above 1 for one period, whatever its step,
so it takes every other request of the burst and earns about T/4.

Repair: With steps of ε/T, price j stays between μ̂ⱼ − ερⱼ and μ̂ⱼ + ε max{ḡ − ρⱼ, 0}. Call a
request a close call if two of its actions, declining included, tie or change order in that box.
With N of them, PRD − AA ≤ 3N (1 + κ)^m r̄, where κ is the ratio of the largest to the smallest
positive consumption. It is not enough to count requests whose best action changes: that action may
sell out and leave a tied second best. The bound holds both ways, so AA need not be better than PRD.

Argument: Outside those N requests, two runs differ only when one of them cannot afford what the
other takes. Order the resources by when either run first has less than ḡ left. If the runs have
differed D times by then, both have at most (D + 1) ḡ left, so that resource causes at most κ (D +
2) more differences. Each resource thus multiplies D + 2 by at most 1 + κ, and with N = 0 the runs
never differ.
"""

"""Theorem 1, part 2: the Main Algorithm on adversarial requests.

Formula: Main ≥ (1 − λ) max{OPT/α*, PRD} − δ r̄ T − o(T)

Statement: Under Assumptions 1 and 2, on a (λ, δ)-stationary sequence the Main Algorithm loses only
a share λ of the benchmark, and one block.

Counterexample: ρ = 1/2, μ̂ = 1 and δ = 1/20. T/2 idle periods, T/4 ones, and T/4 idle periods.
Both sides of every cut can afford all their ones, so λ = 0. PRD = OPT = T/4 and nothing runs out,
so both assumptions hold. SA restarts at μ̂ in each block and takes every other one, and so does AA
after any switch. The Main Algorithm earns T/8, for any L.

Repair: Add the margin condition of Proposition 8, and allow 2δ r̄ T. For one resource, the
shortfall is at most L ln T √T + (2δT + 1 + κ) r̄ + 3N (1 + κ) r̄, plus the loss of greedy at μ*.

Argument: The last test that was passed covers all but one block before the switch. That block adds
both requests and budget to the optimum of the periods before it, each worth at most δ r̄ T. After
the switch AA tracks greedy at μ̂ and at μ*, and budget carried over can cost it at most κ r̄. With
several resources, extra budget can cost greedy more than a constant, so that case is open.
"""

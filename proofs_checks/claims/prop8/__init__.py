"""Proposition 8: AA against both benchmarks.

Formula: AA ≥ max{OPT/α*, PRD} − o(T)

Statement: Under Assumptions 1 and 2, AA earns the better of the two benchmarks on any sequence.

Counterexample: That of Lemma 5, or that of Lemma 4. They refute AA, and not every algorithm: our
shaded greedy earns OPT − o(T) on both. For a family that defeats every algorithm, see Table 1's
entry under Proposition 5.

Repair: Require that only o(T) requests are close calls in the box that holds μ* and all that ε can
reach, as with rewards of bounded density. The repaired Lemmas 4 and 5 give the finite bounds. For
requests of one unit, each of the N close calls changes at most one sale, so the shortfall is at
most N r̄ beyond that of greedy at μ*, which is 0 in our check. That is of order εT, which with ε =
1/ln T falls very slowly as a share of T. The repair gives up the point of the claim: with
Assumption 1 it already makes PRD ≥ OPT − o(T), so AA need not be better than PRD, and nothing
protects against a poor prediction.

Argument: AA is better than PRD outside the repair, where many requests lie between μ̂ and μ*. PRD
then misjudges them for the whole run, and AA only for the ‖μ̂ − μ*‖T/ε periods, up to a constant,
that its price takes to get there. We show this on one family, and claim no theorem.
"""

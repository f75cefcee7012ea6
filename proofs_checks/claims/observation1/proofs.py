"""The proofs of Observation 1's counterexample and repair."""

from bothworlds.reference import Number
from proofs_checks.claims.observation1 import checks
from proofs_checks.claims.observation1.counterexample import late_request
from proofs_checks.evidence.exact.definitions import Layout
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import all_of, between, count, implies


@proves(checks.printed, "m = 1")
def proof(proof: Proof) -> None:
    """For every k ≥ 1, the cut in the middle costs no price anything, so λ = 0; yet it costs OPT a
    fifth of its 5k."""
    (k,) = proof.wholes("k")
    (price,) = proof.reals("μ")
    proof.given(k >= 1, price >= 0)
    whole = late_request(k)
    first, second = Layout(whole.runs[:1], (2 * k,)), Layout(whole.runs[1:], (2 * k,))
    proof.show("These are the halves", first.horizon == second.horizon, whole.budget[0] == 4 * k)

    uncut, *sides = (
        families.sales(proof, part, (price,)).reward for part in (whole, first, second)
    )
    best = families.optimum(proof, whole, 3 * k, 0, k)
    split = families.optimum(proof, first, 2 * k) + families.optimum(proof, second, 0, k)
    stationary = all_of(sum(sides) >= uncut, best == 5 * k)
    proof.conclude(all_of(stationary, split <= 4 * k), stronger=all_of(stationary, split < 4 * k))


@proves(checks.repaired, "any m")
def repaired_proof(proof: Proof) -> None:
    """If a cut keeps a share 1 − λ of what greedy earns at some prices, then the optima on its two
    sides add up to at least (1 − λ) OPT, less the gap between OPT and that greedy."""
    loss, best, whole, top = proof.reals("λ OPT GRD r̄")
    (rate,) = proof.vectors("ρ")
    proof.given(between(0, loss, 1), between(0, whole, best), top >= 0, rate >= 0)

    greedy_sides: Number = 0
    split: Number = 0
    for side in ("before", "after"):
        (length,) = proof.wholes(side)
        (optimum,) = proof.reals(f"OPT_{side}")
        proof.given(length >= 0)
        plan = periods.any_plan(proof, f"Greedy {side} the cut", length, rate * length, top)
        feasible = count(rate * length < plan.spent) == 0
        proof.add_up("It overspends nothing", feasible)
        proof.assume(families.OPTIMUM, implies(feasible, optimum >= plan.reward))
        greedy_sides += plan.reward
        split += optimum

    proof.given(greedy_sides >= (1 - loss) * whole)  # Definition 1
    promised = (1 - loss) * best - (best - whole)
    proof.conclude(split >= promised, stronger=split >= promised + (best - whole) / 100)

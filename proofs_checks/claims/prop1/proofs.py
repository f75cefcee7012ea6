"""The proofs of Proposition 1's counterexample and repair."""

from fractions import Fraction

from proofs_checks.claims import lemma2
from proofs_checks.claims.prop1 import checks
from proofs_checks.claims.prop1.counterexample import ones_then_twos
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.proof import families, periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    all_of,
    any_of,
    choose,
    implies,
)


@proves(checks.printed, "m = 1")
def proof(proof: Proof) -> None:
    """For every k ≥ 9 and every price, greedy on the ones and twos is at least k short of OPT,
    which is more than the proposition allows."""
    (k,) = proof.wholes("k")
    (price,) = proof.reals("μ")
    proof.given(k >= 9, price >= 0)
    family = ones_then_twos(k)
    gap = families.optimum(proof, family, k, k) - families.sales(proof, family, (price,)).reward
    allowed = definitions.perfect_dual_constant(ones_then_twos(1).problem)
    proof.conclude(all_of(gap >= k, gap > allowed), stronger=gap > k)


GENERAL_POSITION = (
    "general position: No two requests change their best action at the same price. So low and high "
    "can be taken so near that at most one request does between them."
)


@proves(checks.repaired, "m = 1")
def repaired_proof(proof: Proof) -> None:
    """On any menus in general position, greedy at some price earns at least OPT − 2r̄. It is the
    price just above the one at which the best actions begin to fit the budget together."""
    t, horizon, changes = proof.wholes("t T changes")
    budget, top = proof.reals("budget r̄")
    proof.given(horizon >= 0)
    low, high = lemma2.neighbours(proof, budget, top)

    greedy, left, demand, keen, plan, spent = proof.reals("GRD left demand demand_low plan spent")
    unblocked = left == budget - demand, plan - high * spent <= greedy - high * demand
    invariant = (
        implies(demand <= budget, *unblocked),
        low * (keen - demand) <= changes * top,
        all_of(not_negative(left, demand, changes), implies(changes == 0, keen == demand)),
    )
    start = {t: 0, left: budget} | dict.fromkeys((changes, greedy, demand, keen, plan, spent), 0)
    with proof.induction("Greedy beside any plan", horizon, start, *invariant) as after:
        usual, larger_one = lemma2.best_actions(proof, top, high, low)
        taken, planned = periods.action(proof), periods.action(proof)
        periods.prefers(proof, taken, usual, high, left)
        for rival in (taken, planned):
            periods.prefers(proof, usual, rival, high, usual.use[0] + rival.use[0])
        then = periods.period(proof, periods.greedy, (taken,), (high,), (left,))
        after.update({greedy: greedy + then.reward, left: then.left[0]})
        after.update({demand: demand + usual.use[0], keen: keen + larger_one.use[0]})
        after.update({plan: plan + planned.reward, spent: spent + planned.use[0]})
        after[changes] = changes + choose(usual.use[0] == larger_one.use[0], 0, 1)

    proof.assume(lemma2.CROSSING, demand <= budget, any_of(high == 0, keen > budget))
    proof.assume(GENERAL_POSITION, changes <= 1)
    proof.given(spent <= budget)
    proof.conclude(plan - greedy <= 2 * top, stronger=plan - greedy <= Fraction(199, 100) * top)

"""Proposition 3, part 1: mirror descent on i.i.d. requests.

Formula: Regret(MDA) = O(√T)

Statement: Without any prediction, mirror descent with a step of 1/√T has regret of order √T.
"""

from bothworlds.reference import Number
from bothworlds_kit.tasks import Settings
from proofs_checks import built_in
from proofs_checks.check import Evidence, Finding, for_all, guarantee
from proofs_checks.claims import prop3b
from proofs_checks.claims.lemma3.proofs import Descent, descent
from proofs_checks.evidence.proof import periods
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.periods import Offer
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves
from proofs_checks.evidence.proof.terms import (
    total,
)
from proofs_checks.evidence.sampling.families import FAMILIES, Sweep, rate_finding


@guarantee(Evidence.STATISTICAL, {"ignores the prediction": "MDA takes none."})
def printed(settings: Settings) -> Finding:
    """MDA's regret grows at most like √T."""
    findings = {
        family: rate_finding(
            family,
            Sweep(built_in.mda, family, (0.0,)).slopes(settings, settings.pick(24, 192)),
            lambda a: 0.5,
        )
        for family in FAMILIES
    }
    return Finding(
        for_all(finding.verdict for finding in findings.values()),
        "; ".join(f"{f.measured.removesuffix(' at a=0')} ({name})" for name, f in findings.items()),
        findings["smooth"].claimed,
        [row for finding in findings.values() for row in finding.series],
    )


def against_the_dual(
    proof: Proof, run: Descent, horizon: Number, top: Number, costs: tuple[Number, ...]
) -> tuple[Number, Number]:
    """The reward, and Σ Dₜ(μₜ), in which a period after τ counts as r̄."""

    def dual(best: Offer, price: Number) -> Number:
        return periods.best_margin(proof, price, best) + total(price * run.rate)

    return prop3b.keeps_up(proof, run, horizon, top, costs, dual, lambda best, price: top)


@proves(printed, "any m", remains="optional stopping")
def partial_proof(proof: Proof) -> None:
    """On every path, MDA earns at least Σ Dₜ(μₜ) − K, where a period after τ counts as r̄, and K is
    that of part 2 with r̄ for top. What remains is that each term has a mean of at least OPT/T,
    since μₜ is fixed before the request."""
    run = descent(proof, periods.mda)
    (horizon,) = proof.wholes("T")
    (top,) = proof.reals("r̄")
    proof.given(not_negative(horizon, top))
    costs = prop3b.descent_cost(proof, run, horizon, top)
    reward, duals = against_the_dual(proof, run, horizon, top, costs)
    proof.conclude(duals - reward <= costs[0], stronger=duals - reward <= costs[0] - costs[1] / 100)

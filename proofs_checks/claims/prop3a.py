"""Proposition 3, part 1: mirror descent on i.i.d. requests.

Formula: Regret(MDA) = O(√T)

Statement: Without any prediction, mirror descent with a step of 1/√T has regret of order √T.
"""

from bothworlds_kit.tasks import Settings
from proofs_checks.checking.check import Evidence, Finding, Proof, for_all, guarantee
from proofs_checks.evidence.sampling.built_in import BUILT_IN
from proofs_checks.evidence.sampling.families import FAMILIES, Sweep, rate_finding


@guarantee(Evidence.STATISTICAL, {"ignores the prediction": "MDA takes none."})
def printed(settings: Settings) -> Finding:
    """MDA's regret grows at most like √T."""
    findings = {
        family: rate_finding(
            family,
            Sweep(BUILT_IN["MDA"], family, (0.0,)).slopes(settings, settings.pick(24, 192)),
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


proof = Proof(printed, "any m", ["prop3a", "descent_cost_is_of_order_root_T"])

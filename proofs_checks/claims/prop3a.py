"""Proposition 3, part 1: mirror descent on i.i.d. requests.

Formula: Regret(MDA) = O(√T)

Statement: Without any prediction, mirror descent with a step of 1/√T has regret of order √T.
"""

import bothworlds as bw
from bothworlds_kit.tasks import Settings
from proofs_checks import built_in
from proofs_checks.check import Evidence, Finding, check, for_all
from proofs_checks.evidence.sampling.families import FAMILIES, Maker, Sweep, rate_finding


def frozen(prediction: float, horizon: int) -> bw.MirrorDescent:
    return bw.MirrorDescent(0.0, step=0.0)


@check(Evidence.STATISTICAL, maker=frozen)
def printed(settings: Settings, maker: Maker = built_in.mda) -> Finding:
    """MDA's regret grows at most like √T.

    Control: a step of 0.
    """
    findings = {
        family: rate_finding(
            family,
            Sweep(maker, family, (0.0,)).slopes(settings, settings.pick(48, 192)),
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

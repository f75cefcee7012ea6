"""The checks that give Observation 1 its verdicts."""

from bothworlds.reference import Number
from bothworlds_kit.tasks import Settings
from proofs_checks.checking import causes
from proofs_checks.checking.check import Evidence, Finding, Jitter, Proof, check, refutation, refute
from proofs_checks.claims.observation1.counterexample import HARD, late_request, split_optimum
from proofs_checks.claims.prop1.counterexample import ones_then_twos
from proofs_checks.evidence.exact import definitions
from proofs_checks.evidence.exact.cases import Case
from proofs_checks.evidence.exact.definitions import HALF
from proofs_checks.evidence.search import Space, hunt
from proofs_checks.evidence.tally import Promise


def printed_bound(case: Case) -> tuple[Number, Number]:
    found = split_optimum.sides(case.problem, case.delta)
    return found["left"], found["right"]


@refutation(Evidence.EXACT, causes.TIES, needs_ties=True, jitter=Jitter.NONE, worth=1)
def printed(settings: Settings, worth: int = 2) -> Finding:
    """Cutting a (λ, δ)-stationary sequence in two keeps a share 1 − λ of OPT.

    Control: the late requests are worth 1, so that a perfect dual exists.
    """
    return refute(
        split_optimum,
        [{"instance": late_request(k, worth), "delta": HALF} for k in (1, 4, 16)],
        lambda n, t: f"λ={n['lambda']}, yet the cut keeps {n['right']} of {n['left']} at T={t}",
    )


def repaired_bound(case: Case) -> Promise:
    kept, split = printed_bound(case)
    return Promise(kept, case.optimum - definitions.best_fixed_reward(case.problem), split)


@check(Evidence.EXHAUSTIVE)
def repaired(settings: Settings) -> Finding:
    """It holds up to the gap between OPT and the best fixed price, which is at most
    Proposition 1's constant when a perfect dual exists."""
    space = Space(resources=(1,), phase=8, priced=False, trials=60)
    known = (Case(ones_then_twos(10), (1,)), *HARD)
    return hunt(settings, repaired_bound, space, "(1−λ) OPT ≤ split OPT + gap", known)


proof = Proof(printed, "m = 1", ["observation1_is_false", "observation1_counterexample"])
repaired_proof = Proof(repaired, "any m", ["observation1_repaired"])
